using Ips.Lang.Diagnostics;

namespace Ips.Cli.LanguageServer;

/// <summary>Turns each "did you mean" into an edit.</summary>
internal static class QuickFixes
{
    public static CodeAction[] In(Document document, TextRange range)
    {
        SourceText source = document.Source;
        (int start, int end) = (source.OffsetOf(range.Start), source.OffsetOf(range.End));
        return
        [
            .. from problem in document.Problems
            where problem.Start <= end && start <= problem.End
            let shown = problem.In(source)
            from replacement in problem.Diagnostic.Replacements
            select new CodeAction(
                $"Change to {replacement}",
                "quickfix",
                [shown],
                IsPreferred: problem.Diagnostic.Replacements.Count == 1,
                new WorkspaceEdit(new() { [document.Identity.Uri] = [new TextEdit(shown.Range, replacement)] })
            ),
        ];
    }
}
