using Ips.Lang.Diagnostics;

namespace Ips.Cli.LanguageServer;

/// <summary>An error or a warning, and its span in a document.</summary>
internal sealed record Problem(int Start, int End, Diagnostic Diagnostic, string Message)
{
    /// <summary>
    /// One that lies in another file, as after <c>#load</c>, or in none, is shown at the document's start.
    /// </summary>
    public static Problem Of(Diagnostic diagnostic, SourceText source)
    {
        if (diagnostic.Location is { } span && span.Source == source)
        {
            return new Problem(span.Offset, span.End, diagnostic, diagnostic.Message);
        }

        string place = diagnostic.File is null ? "" : $"{diagnostic.File}, line {diagnostic.Line}: ";
        return new Problem(0, 0, diagnostic, place + diagnostic.Message);
    }

    /// <summary>The problems that an edit did not touch, at their places in the new text.</summary>
    public static IEnumerable<Problem> AfterEdit(IEnumerable<Problem> problems, string before, string after)
    {
        int sameStart = before.AsSpan().CommonPrefixLength(after);
        int sameEnd = 0;
        int most = Math.Min(before.Length, after.Length) - sameStart;
        while (sameEnd < most && before[^(sameEnd + 1)] == after[^(sameEnd + 1)])
        {
            sameEnd++;
        }

        int growth = after.Length - before.Length;
        foreach (Problem problem in problems)
        {
            if (problem.End < sameStart)
            {
                yield return problem;
            }
            else if (problem.Start > before.Length - sameEnd)
            {
                yield return problem with
                {
                    Start = problem.Start + growth,
                    End = problem.End + growth,
                };
            }
        }
    }

    public EditorDiagnostic In(SourceText source) =>
        new(source.RangeOf(Start, End), Diagnostic.Severity == Severity.Error ? 1 : 2, Diagnostic.Id, "ips", Message);
}
