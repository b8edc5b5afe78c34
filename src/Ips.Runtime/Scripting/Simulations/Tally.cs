using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Simulations;

/// <summary>Reduces a repetition to a draw, and all the draws to a summary.</summary>
internal sealed class Tally(Statement simulation)
{
    private const string Printed = "output";
    private const double TestLevel = 0.05;

    /// <summary>Each model of each effect with a truth, and then each model that is tested, with no effect.</summary>
    private readonly List<(string? Effect, string Model)> series =
    [
        .. Effects(simulation)
            .SelectMany(effect => effect.Models.Select(model => ((string?)effect.Name!.Text, model.Text))),
        .. simulation
            .Body.Where(inner => inner.Keyword == "test")
            .SelectMany(test => test.Models)
            .Select(model => ((string?)null, model.Text))
            .Distinct(),
    ];

    private string? Baseline => simulation.Options.Word("baseline");

    public static IEnumerable<Statement> Effects(Statement simulation) =>
        simulation.Body.Where(inner => inner.Options["truth"] is not null);

    public Draw Record(Transcript repetition)
    {
        IEnumerable<TallyEntry> estimates = repetition.Results.SelectMany(Entries);
        IEnumerable<TallyEntry> tests = repetition
            .Results.OfType<SpecificationTest>()
            .SelectMany(test => test.Rows)
            .DistinctBy(row => row.Model)
            .Where(row => double.IsFinite(row.KsP))
            .Select(row => TallyEntry.OfTest(series.IndexOf((null, row.Model)), row));
        IEnumerable<Note> warnings = repetition.Warnings.Select(warning => new Note(
            warning.Code!,
            warning.Message,
            warning.Location!.Offset
        ));
        return TallyEntry.Pack(
            [.. estimates, .. tests],
            [.. warnings, .. repetition.Printed.Select(line => new Note(Printed, line))]
        );
    }

    /// <summary>Also passes on what the repetitions printed, in their order, and each of their warnings once.</summary>
    public Simulation Summarise(Draw[] draws, long seed, Transcript transcript)
    {
        ILookup<int, TallyEntry> entries = draws.SelectMany(TallyEntry.Unpack).ToLookup(entry => entry.Series);
        RefuseTotalFailure(draws, hasEntries: entries.Count > 0);
        foreach (Note line in draws.SelectMany(draw => draw.Notes).Where(note => note.Code == Printed))
        {
            transcript.Print(line.Message);
        }

        ILookup<string?, int> byEffect = Vectors.Indices(series.Count).ToLookup(index => series[index].Effect);
        return new Simulation(simulation.Name!.Text, [.. Warnings(draws).Select(transcript.Warn)])
        {
            Reps = draws.Length,
            Seed = seed,
            Baseline = Baseline,
            Rows =
            [
                .. byEffect
                    .Where(effect => effect.Key is not null)
                    .SelectMany(effect => Rows([.. effect], entries, draws.Length)),
            ],
            Tests =
            [
                .. byEffect[null].Select(index => Rejected(series[index].Model, [.. entries[index]], draws.Length)),
            ],
        };
    }

    private static Rejections Rejected(string model, TallyEntry[] tests, int reps)
    {
        double Rate(Func<TallyEntry, double> p) => tests.Count(test => p(test) <= TestLevel) / (double)tests.Length;
        return new Rejections(model, reps - tests.Length, Rate(test => test.KsP), Rate(test => test.CvmP));
    }

    private IEnumerable<TallyEntry> Entries(Result result)
    {
        static bool Covers(ModelEstimate one) => one.Lower <= one.Truth && one.Truth <= one.Upper;

        IEnumerable<ModelEstimate> judged = result.AllEstimates.Where(one => one.Truth is not null);
        foreach (var curve in judged.GroupBy(one => (one.Model, Cell: new Cell(one.Group, one.Arm, one.Term))))
        {
            // The overall effect of a difference in differences has its own interval, and is no point of the band.
            bool hasPoints = curve.Any(one => one.At is not null);
            bool coversCurve = curve.Where(one => !hasPoints || one.At is not null).All(Covers);
            (Model model, Cell cell) = curve.Key;
            foreach ((int point, ModelEstimate one) in curve.Index().Where(pair => double.IsFinite(pair.Item.Lower)))
            {
                var trial = new Trial(
                    one.Value - one.Truth!.Value,
                    one.Upper - one.Lower,
                    Covers(one),
                    coversCurve,
                    model.Converged
                );
                yield return new TallyEntry(series.IndexOf((result.Name, model.Name)), point, one.Row.Key.At, trial)
                {
                    Cell = cell,
                };
            }
        }
    }

    /// <summary>
    /// One model may fail every time while the others give results. It is an error when nothing does, or when C# always
    /// fails.
    /// </summary>
    private void RefuseTotalFailure(Draw[] draws, bool hasEntries)
    {
        Note?[] failures = Array.ConvertAll(draws, draw => draw.Notes.FirstOrDefault(note => note.Code == Draw.Failed));
        if (failures.Contains(null))
        {
            return;
        }

        Note first = failures[0]!;
        if (
            !hasEntries
            || simulation.Body.LastOrDefault(inner => inner.Location.Offset <= first.Offset) is { Keyword: "csharp" }
        )
        {
            throw new IpsException($"Every repetition failed. The first: {first.Message}", Place(first));
        }
    }

    /// <summary>The rows of one effect, given the series of its models.</summary>
    private IEnumerable<SimulationRow> Rows(int[] models, ILookup<int, TallyEntry> entries, int reps)
    {
        TallyEntry[] all = [.. models.SelectMany(index => entries[index])];
        IEnumerable<TallyEntry[]> points = all.GroupBy(entry => entry.Cell)
            .SelectMany(cell => cell.GroupBy(entry => entry.Point).OrderBy(point => point.Key))
            .Select(point => point.ToArray());
        return points.DefaultIfEmpty([]).SelectMany(point => PointRows(models, point, reps));
    }

    /// <summary>A row for each model, from all the entries at one point of one cell.</summary>
    private List<SimulationRow> PointRows(int[] models, TallyEntry[] point, int reps)
    {
        double[] places = [.. point.Select(entry => entry.At).Where(double.IsFinite)];
        double? at =
            places.Length == 0 ? null
            : places.Min() == places.Max() ? places[0]
            : places.Average();
        SimulationRow Row(int index)
        {
            Trial[] trials = [.. point.Where(entry => entry.Series == index).Select(entry => entry.Trial)];
            return new SimulationRow(series[index].Effect!, series[index].Model, reps, trials)
            {
                At = at,
                Cell = point.FirstOrDefault()?.Cell ?? Cell.None,
            };
        }

        List<SimulationRow> rows = [.. models.Select(Row)];
        rows.ForEach(row => row.Baseline = rows.Find(other => other.Model == Baseline));
        return rows;
    }

    private IEnumerable<Diagnostic> Warnings(Draw[] draws)
    {
        IEnumerable<Note> Distinct(Draw draw) =>
            draw
                .Notes.Where(note => note.Code is not (Printed or TallyEntry.CellNote))
                .DistinctBy(note => (note.Code, note.Offset));
        var alike = draws
            .SelectMany((draw, index) => Distinct(draw).Select(note => (Number: index + 1, Note: note)))
            .GroupBy(entry => (entry.Note.Code, entry.Note.Offset))
            .OrderBy(same => same.Key.Offset);
        foreach (var same in alike)
        {
            (int number, Note first) = same.First();
            string count =
                $"{Wording.Count(same.Count())} of the {Wording.Count(draws.Length, "repetition")} of "
                + $"{simulation.Name!.Text}";
            string message = $"{count}, first in number {Wording.Count(number)}: {first.Message}";
            yield return first.Code == Draw.Failed
                ? new Diagnostic("draws-failed", $"Failed in {message}", Place(first))
                : new Diagnostic(first.Code, $"In {message}", Place(first));
        }
    }

    /// <summary>At a prompt, a block's statements may come from an earlier input.</summary>
    private Location Place(Note note) =>
        note.Offset <= simulation.Location.Source.Text.Length
            ? simulation.Location with
            {
                Offset = note.Offset,
            }
            : simulation.Location;
}
