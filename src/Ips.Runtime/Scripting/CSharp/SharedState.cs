using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ips.Runtime.Scripting.CSharp;

/// <summary>
/// Finds whether a block inside <c>simulate</c> can change something that outlives its repetition, itself or through
/// the methods that it calls. If so the repetitions must run in order, or the numbers would depend on the threads.
/// </summary>
internal sealed class SharedState(Dictionary<Block, CSharpCompilation> compiled, IEnumerable<string> hostObjects)
{
    private readonly HashSet<SyntaxNode> visited = [];

    /// <summary>
    /// The outside variables that were met on the way. A checkpoint holds only for the values that they had.
    /// </summary>
    public SortedSet<string> Reads { get; } = new(StringComparer.Ordinal);

    public bool IsUsedBy(Block block) => compiled[block].SyntaxTrees.Any(tree => IsUsedIn(tree.GetRoot()));

    private static bool IsImmutable(ITypeSymbol type) =>
        type.TypeKind == TypeKind.Enum
        || type.SpecialType is >= SpecialType.System_Boolean and <= SpecialType.System_String
        || type.ContainingNamespace?.ToDisplayString() == "Ips";

    /// <summary>A call with a dynamic argument may go to any of its overloads.</summary>
    private static ISymbol[] Meanings(SymbolInfo name) =>
        name.Symbol is { } symbol ? [symbol] : [.. name.CandidateSymbols];

    private static bool IsWritten(SyntaxNode use) =>
        use.Parent switch
        {
            AssignmentExpressionSyntax assignment => assignment.Left == use,
            MemberAccessExpressionSyntax access => access.Name == use && IsWritten(access),
            ArgumentSyntax { Parent: TupleExpressionSyntax tuple } => IsWritten(tuple),
            ArgumentSyntax argument => !argument.RefKindKeyword.IsKind(SyntaxKind.None),
            ParenthesizedExpressionSyntax outer => IsWritten(outer),
            var other => other?.Kind()
                is SyntaxKind.PreIncrementExpression
                    or SyntaxKind.PreDecrementExpression
                    or SyntaxKind.PostIncrementExpression
                    or SyntaxKind.PostDecrementExpression
                    or SyntaxKind.RefExpression,
        };

    private KeyValuePair<Block, CSharpCompilation> Owner(SyntaxTree tree) =>
        compiled.First(pair => pair.Value.ContainsSyntaxTree(tree));

    private bool IsUsedIn(SyntaxNode code)
    {
        if (!visited.Add(code))
        {
            return false;
        }

        SemanticModel model = Owner(code.SyntaxTree).Value.GetSemanticModel(code.SyntaxTree);
        return code.DescendantNodes()
            .OfType<SimpleNameSyntax>()
            .Any(use =>
                Meanings(model.GetSymbolInfo(use))
                    .Any(symbol =>
                        symbol.DeclaringSyntaxReferences is [var declared, ..] && IsShared(symbol, declared, use)
                    )
            );
    }

    private bool IsShared(ISymbol symbol, SyntaxReference declared, SyntaxNode use)
    {
        bool outlives =
            symbol.IsStatic
            || (symbol.ContainingType is { IsScriptClass: true } && !Owner(declared.SyntaxTree).Key.InSimulation);
        if (outlives && symbol is IFieldSymbol or IPropertySymbol)
        {
            Reads.Add(symbol.Name);
        }

        return symbol switch
        {
            IFieldSymbol field => outlives && (IsWritten(use) || !IsImmutable(field.Type)),
            IPropertySymbol property => hostObjects.Contains(property.Name)
                || (outlives && (IsWritten(use) || !IsImmutable(property.Type)))
                || IsUsedIn(declared.GetSyntax()),
            IMethodSymbol or INamedTypeSymbol { IsScriptClass: false } => IsUsedIn(declared.GetSyntax()),
            _ => false,
        };
    }
}
