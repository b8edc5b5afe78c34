using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Presentation.Views;

/// <summary>
/// The results table of a medical paper: each outcome's counts and risks, and then a column for each measure.
/// </summary>
internal sealed class ClinicalTable
{
    private readonly IReadOnlyList<Result> results;
    private readonly ModelNames names;
    private readonly ClinicalEntry[] entries;

    public ClinicalTable(IReadOnlyList<Result> results)
    {
        ClinicalRules.Require([
            .. results.SelectMany(
                result => result.Parts,
                (result, part) => new Posed(result.Name, part.Model.Plan, part.Question)
            ),
        ]);
        this.results = results;
        names = ModelNames.ForReaders(results);
        entries =
        [
            .. results.SelectMany(result => ClinicalEntry.All(new EstimateWords(result) { Names = names }, result)),
        ];
    }

    public int? Decimals { get; init; }

    private bool HasEvents => entries.Any(entry => entry.One.Counts[0].Events is not null);

    private bool HasTime => entries.Any(entry => entry.One.Counts[0].PersonTime is not null);

    /// <summary>The headings of the columns of each arm's own value: risk, mean or both.</summary>
    private string[] Values => [.. entries.Select(entry => entry.ValueName).OfType<string>().Distinct()];

    private string[] Measures => [.. entries.OrderBy(entry => entry.Order).Select(entry => entry.Measure).Distinct()];

    public Grid ToGrid()
    {
        string[] ofArm =
        [
            HasEvents ? "Events/N" : "N",
            .. HasTime ? ["Person-time"] : Array.Empty<string>(),
            .. Values,
        ];
        bool hasArms = entries.Any(entry => entry.One.Arm is not null);
        string level = Wording.List(
            entries.Select(entry => Digits.Percent(entry.Question.Uncertainty.Level, 0)).Distinct(),
            "or"
        );
        string ArmName(int arm) =>
            Wording.List(
                entries.Select(entry => FigureText.Capital(ArmWords.Of(entry.One.Part, arm))).Distinct(),
                "or"
            );
        (string Top, string Own)[] columns =
        [
            ("", "Outcome"),
            .. ofArm.Select(name => (hasArms ? "This arm" : ArmName(1), name)),
            .. ofArm.Select(name => (ArmName(0), name)),
            .. Measures.Select(measure => (FigureText.Capital(measure), $"({level} CI)")),
        ];
        return new Grid("Outcomes")
        {
            Header = [.. columns.Select(column => $"{column.Top} {column.Own}".Trim())],
            StackedHeader =
            [
                [.. columns.Select(column => column.Top)],
                [.. columns.Select(column => column.Own)],
            ],
            Rows = [.. entries.GroupBy(Place).SelectMany(block => Rows(block.Key, [.. block], columns.Length))],
            Notes = [.. Notes()],
            IsWhole = true,
        };
    }

    /// <summary>A hazard ratio is over all follow-up, so it joins a time's row only if no event came later.</summary>
    private string Place(ClinicalEntry entry)
    {
        bool Matches(ClinicalEntry other) =>
            other.One.At is not null
            && other.Subject == entry.Subject
            && other.One.Model == entry.One.Model
            && other.One.Counts.Select(arm => arm.Events).SequenceEqual(entry.One.Counts.Select(arm => arm.Events));

        double? at = entry.One.At ?? (entry.Question.Event is null ? null : Array.FindLast(entries, Matches)?.One.At);
        string? when =
            at is { } time ? entry.By(time)
            : entry.Question.Event is null ? null
            : "all follow-up";
        return FigureText.Join(entry.Subject, when);
    }

    private IEnumerable<string[]> Rows(string place, ClinicalEntry[] block, int width)
    {
        bool hasSeveralPeople = entries.DistinctBy(entry => entry.People).Skip(1).Any();
        var lines = block
            .OrderBy(entry => !entry.One.Model.IsCrude)
            .GroupBy(entry =>
                FigureText.Join(names[entry.One.Model], hasSeveralPeople ? entry.People : null, entry.Method)
            )
            .ToArray();
        bool isAlone =
            entries.DistinctBy(entry => (entry.One.Model, entry.People, entry.Method)).Count() == 1
            && block[0].One.Model.Converged;
        if (!isAlone)
        {
            yield return [place, .. Enumerable.Repeat("", width - 1)];
        }

        foreach (var line in lines)
        {
            ClinicalEntry[] same = [.. line.OrderBy(entry => entry.Order)];
            RequireSameArms(place, same);
            yield return
            [
                isAlone ? place : Grid.Indent + line.Key,
                .. ArmCells(same, isControl: false),
                .. ArmCells(same, isControl: true),
                .. Measures.Select(measure =>
                    Array.FindAll(same, entry => entry.Measure == measure) switch
                    {
                        [] => "",
                        [var only] => only.Cell(Decimals),
                        _ => throw ClinicalRules.Twice(measure, place),
                    }
                ),
            ];
        }
    }

    /// <summary>A row shows each arm once, so its effects must all compare those values.</summary>
    private static void RequireSameArms(string place, ClinicalEntry[] same)
    {
        static bool Differ(Measured a, Measured b) => Math.Abs(a.Value - b.Value) > 1e-9 * Math.Abs(a.Value);

        ModelEstimate[] effects = [.. same.Where(entry => entry.ValueName is not null).Select(entry => entry.One)];
        if (effects.Any(one => Differ(one.Treated, effects[0].Treated) || Differ(one.Control, effects[0].Control)))
        {
            throw ClinicalRules.OtherArms(place);
        }
    }

    private IEnumerable<string> ArmCells(ClinicalEntry[] same, bool isControl)
    {
        ArmCount count = same[0].One.Counts[isControl ? 0 : same[0].One.TreatedArm!.Value];
        yield return count.Events is { } events
            ? $"{Wording.Count(events)}/{Wording.Count(count.Rows)}"
            : Wording.Count(count.Rows);
        if (HasTime)
        {
            yield return count.PersonTime is { } time ? Digits.Fixed(time, time < 100 ? 1 : 0) : "";
        }

        foreach (string name in Values)
        {
            yield return Array.Find(same, entry => entry.ValueName == name)?.Value(isControl, Decimals) ?? "";
        }
    }

    private string Interaction(ClinicalEntry entry)
    {
        string what = FigureText.Join(
            entry.Outcome,
            entry.Words.Point(entry.One),
            entry.Measure,
            names[entry.One.Model]
        );
        return $"Interaction with {entry.Words.Grouping} ({what}): {Digits.PValue(entry.One.Row.EqualGroupsP)}.";
    }

    private IEnumerable<string> Notes()
    {
        string[] people = [.. entries.Select(entry => entry.People).Distinct()];
        string times = Wording.List(
            entries
                .Where(entry => entry.One.Counts[0].PersonTime is not null)
                .Select(entry => entry.TimeName)
                .Distinct(),
            "or"
        );
        IEnumerable<string?> own =
        [
            "CI: confidence interval. Counts are not weighted; the other numbers have their row's weights.",
            people is [var only] ? $"Estimates are for {only}." : null,
            HasTime ? $"Times and person-time are in the units of {times}." : null,
            entries.Any(entry => entry.IsInPoints) ? "Risk differences are in percentage points." : null,
            entries.Any(entry => entry.Question.Uncertainty.IsUniform)
                ? "Intervals over several times are uniform bands."
                : null,
            .. entries.Select(entry => entry.Adjustment()),
            .. entries.Where(entry => entry.One.Row.EqualGroupsP >= 0).Select(Interaction),
        ];
        IEnumerable<string> sentences = entries
            .Select(entry => entry.Words)
            .Distinct()
            .SelectMany(words => words.Sentences());
        return own.OfType<string>().Concat(sentences).Concat(names.Notes()).Concat(Caveats.Of(results)).Distinct();
    }
}
