using Ips.Lang.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Ips.Runtime.Scripting.CSharp;

/// <summary>Finds random draws that the script's seed does not fix, and says how to write each so that it does.</summary>
/// <param name="compiled">
/// Every block so far, since a distribution may be made in one block and sampled in another.
/// </param>
internal sealed class UnseededDraws(IReadOnlyCollection<CSharpCompilation> compiled)
{
    private const string Distributions = "MathNet.Numerics.Distributions";

    public IEnumerable<(SyntaxNode Code, string Message)> In(CSharpCompilation block)
    {
        foreach (SyntaxTree tree in block.SyntaxTrees)
        {
            SemanticModel model = block.GetSemanticModel(tree);
            foreach (ExpressionSyntax code in tree.GetRoot().DescendantNodes().OfType<ExpressionSyntax>())
            {
                if (Remedy(model.GetOperation(code)) is { } remedy)
                {
                    yield return (
                        code,
                        $"{Shown(code)} ignores the script's seed, so each run draws other numbers. {remedy}"
                    );
                }
            }
        }
    }

    /// <summary>Null for anything but an unseeded draw.</summary>
    private string? Remedy(IOperation? operation) =>
        operation switch
        {
            IObjectCreationOperation made when IsGenerator(made.Type) && !HasSeed(made.Arguments) =>
                "Use the block's own Random in its place.",
            IPropertyReferenceOperation { Property: { IsStatic: true, Name: "Shared" or "Default" } } shared
                when IsGenerator(shared.Type) => "Use the block's own Random in its place.",
            IInvocationOperation call when IsIn(call.TargetMethod, "MathNet") && !HasGenerator(call.Arguments) =>
                RemedyForMathNet(call),
            _ => null,
        };

    private string? RemedyForMathNet(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        string owner = method.ContainingType.Name;
        if (IsIn(method, Distributions) && method.Name is "Sample" or "Samples")
        {
            return method.IsStatic
                ? $"Write {owner}.{method.Name}({string.Join(", ", Written(call.Arguments).Prepend("Random"))})."
                : RemedyForDistribution(call.Instance);
        }

        if (owner == "Combinatorics" && method.Parameters.FirstOrDefault(one => IsGenerator(one.Type)) is { } source)
        {
            return $"Give it the argument {source.Name}: Random.";
        }

        if (owner == "Generate" && StartsWithAny(method.Name, "Uniform", "Standard", "Normal"))
        {
            string distribution = StartsWithAny(method.Name, "Uniform") ? "ContinuousUniform" : "Normal";
            return $"Write Generate.Random(n, new {distribution}(0, 1, Random)), with your own length and parameters.";
        }

        if (StartsWithAny(method.Name, "Random", "CreateRandom") && !HasSeed(call.Arguments))
        {
            return call.Arguments.FirstOrDefault(one => IsIn(one.Parameter?.Type, Distributions)) is { } given
                ? RemedyForDistribution(given.Value)
                : "Give it the last argument new Normal(0, 1, Random).";
        }

        return null;
    }

    /// <summary>
    /// A distribution with no generator is harmless until it is sampled, so it is traced back from there.
    /// </summary>
    private string? RemedyForDistribution(IOperation? distribution)
    {
        IEnumerable<IArgumentOperation>? arguments = Origin(distribution) switch
        {
            IObjectCreationOperation made when IsIn(made.Type, Distributions) => made.Arguments,
            IInvocationOperation made when IsIn(made.TargetMethod, Distributions) => made.Arguments,
            _ => null,
        };
        if (arguments is null || HasGenerator(arguments) || SetsRandomSource())
        {
            return null;
        }

        return "Give the distribution Random as its last argument, as in new Normal(0, 1, Random).";
    }

    /// <summary>The expression itself or, for a variable, the one that it was declared with.</summary>
    private IOperation? Origin(IOperation? value)
    {
        ISymbol? variable = Unconverted(value) switch
        {
            ILocalReferenceOperation local => local.Local,
            IFieldReferenceOperation field => field.Field,
            _ => null,
        };
        SyntaxNode? declaration = variable?.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();
        if (declaration is not VariableDeclaratorSyntax { Initializer.Value: var first })
        {
            return Unconverted(value);
        }

        CSharpCompilation owner = compiled.First(block => block.ContainsSyntaxTree(first.SyntaxTree));
        return Unconverted(owner.GetSemanticModel(first.SyntaxTree).GetOperation(first));
    }

    private bool SetsRandomSource() =>
        compiled
            .SelectMany(block => block.SyntaxTrees)
            .SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<AssignmentExpressionSyntax>())
            .Any(assignment => assignment.Left.GetLastToken().ValueText == "RandomSource");

    private static IOperation? Unconverted(IOperation? value) =>
        value is IConversionOperation conversion ? Unconverted(conversion.Operand) : value;

    private static bool IsGenerator(ITypeSymbol? type) =>
        type is not null && (type.ToDisplayString().TrimEnd('?') == "System.Random" || IsMathNetGenerator(type));

    private static bool IsMathNetGenerator(ITypeSymbol type) => IsIn(type, "MathNet") && IsGenerator(type.BaseType);

    private static bool HasGenerator(IEnumerable<IArgumentOperation> arguments) =>
        arguments.Any(argument => IsGenerator(argument.Parameter?.Type) && !IsNull(argument));

    private static bool IsNull(IArgumentOperation argument) =>
        argument.ArgumentKind == ArgumentKind.DefaultValue
        || argument.Value.ConstantValue is { HasValue: true, Value: null };

    private static bool HasSeed(IEnumerable<IArgumentOperation> arguments) =>
        arguments.Any(argument => argument.Parameter?.Name is "seed" or "Seed");

    private static bool IsIn(ISymbol? symbol, string space) =>
        StartsWithAny(symbol?.ContainingNamespace?.ToDisplayString() ?? "", space);

    private static bool StartsWithAny(string name, params string[] starts) =>
        starts.Any(start => name.StartsWith(start, StringComparison.Ordinal));

    private static IEnumerable<string> Written(IEnumerable<IArgumentOperation> arguments) =>
        arguments.Where(argument => !IsNull(argument)).Select(argument => Shown(argument.Syntax));

    private static string Shown(SyntaxNode code) =>
        Wording.Shorten(code.WithoutTrivia().NormalizeWhitespace(eol: " ").ToString(), 60);
}
