using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scripting.Steps;

/// <summary>
/// Reduces a repetition to numbers, and the numbers of all repetitions to a summary. Checkpoints store them, so their layout is fixed:
/// for each estimate, its series, point, at, error, length, and whether it covers, its whole curve covers, and its fit converged.
/// For each test, its series, 0, 0, and the two p-values.
/// </summary>
internal sealed class Tally(Statement simulation)
{
    private const int Width = 8;
    private const string Printed = "output";

    /// <summary>Each model of each effect with a truth, and then each model that is tested, with no effect.</summary>
    private readonly List<(string? Effect, string Model)> series =
    [
        .. Effects(simulation).SelectMany(effect => effect.Models.Select(model => ((string?)effect.Name!.Text, model.Text))),
        .. simulation.Body.Where(inner => inner.Keyword == "test").SelectMany(test => test.Models).Select(model => ((string?)null, model.Text)).Distinct(),
    ];

    public static IEnumerable<Statement> Effects(Statement simulation) => simulation.Body.Where(inner => inner.Options["truth"] is not null);

    public Draw Record(Transcript repetition)
    {
        List<double> values = [];
        foreach (Effect effect in repetition.Results.OfType<Effect>().Where(effect => effect.Truth is not null))
        {
            foreach (Model model in effect.Models)
            {
                EffectEstimate[] curve = effect.Of(model.Name);
                double[] covers = [.. curve.Select((one, point) => one.Lower <= effect.Truth![point] && effect.Truth[point] <= one.Upper ? 1.0 : 0)];
                foreach ((int point, EffectEstimate one) in curve.Index().Where(pair => double.IsFinite(pair.Item.Lower)))
                {
                    values.AddRange([series.IndexOf((effect.Name, model.Name)), point, one.At ?? double.NaN, one.Estimate - effect.Truth![point], one.Upper - one.Lower, covers[point], covers.Min(), one.Converged ? 1 : 0]);
                }
            }
        }

        foreach (TestRow test in repetition.Results.OfType<SpecificationTest>().SelectMany(test => test.Rows).DistinctBy(row => row.Model).Where(row => double.IsFinite(row.KsP)))
        {
            values.AddRange([series.IndexOf((null, test.Model)), 0, 0, test.KsP, test.CvmP, 0, 0, 0]);
        }

        return new Draw(
            [.. values],
            [.. repetition.Warnings.Select(warning => new Note(warning.Code!, warning.Message, warning.Location!.Offset)), .. repetition.Printed.Select(line => new Note(Printed, line))]);
    }

    /// <summary>Also passes on what the repetitions printed, in their order, and each of their warnings once.</summary>
    public Simulation Summarise(Draw[] draws, long seed, Transcript transcript)
    {
        ILookup<int, double[]> bySeries = draws.SelectMany(draw => draw.Values.Chunk(Width)).ToLookup(entry => (int)entry[0]);
        if (Array.TrueForAll(draws, draw => draw.Notes.Any(note => note.Code == Draw.Failed)) && draws[0].Notes.First(note => note.Code == Draw.Failed) is var first
            && (bySeries.Count == 0 || simulation.Body.LastOrDefault(inner => inner.Location.Offset <= first.Offset) is { Keyword: "csharp" }))
        {
            throw new IpsException($"Every repetition failed. The first: {first.Message}", Place(first));
        }

        foreach (Note line in draws.SelectMany(draw => draw.Notes).Where(note => note.Code == Printed))
        {
            transcript.Print(line.Message);
        }

        string? baseline = simulation.Options.Word("baseline");
        return new Simulation(simulation.Name!.Text, [.. Warnings(draws).Select(transcript.Warn)])
        {
            Reps = draws.Length,
            Seed = seed,
            Baseline = baseline,
            Rows = [.. series.Index().Where(one => one.Item.Effect is not null).GroupBy(one => one.Item.Effect!, one => one.Index).SelectMany(effect => Rows(effect, bySeries, draws.Length, baseline))],
            Tests = [.. series.Index().Where(one => one.Item.Effect is null).Select(one => Rejected(one.Item.Model, [.. bySeries[one.Index]], draws.Length))],
        };
    }

    private static Rejections Rejected(string model, double[][] entries, int reps) =>
        new(model, reps - entries.Length, entries.Count(entry => entry[3] <= 0.05) / (double)entries.Length, entries.Count(entry => entry[4] <= 0.05) / (double)entries.Length);

    private IEnumerable<SimulationRow> Rows(IGrouping<string, int> effect, ILookup<int, double[]> bySeries, int reps, string? baseline)
    {
        ILookup<double, double[]> byPoint = effect.SelectMany(index => bySeries[index]).ToLookup(entry => entry[1]);
        return byPoint.Select(point => point.Key).Order().DefaultIfEmpty().SelectMany(point =>
        {
            double[] places = [.. byPoint[point].Select(entry => entry[2]).Where(double.IsFinite)];
            double? at = places.Length == 0 ? null : places.Min() == places.Max() ? places[0] : places.Average();
            Trial[] Trials(int index) => [.. byPoint[point].Where(entry => entry[0] == index).Select(entry => new Trial(entry[3], entry[4], entry[5] == 1, entry[6] == 1, entry[7] == 1))];
            List<SimulationRow> rows = [.. effect.Select(index => new SimulationRow(effect.Key, series[index].Model, reps, Trials(index)) { At = at })];
            rows.ForEach(row => row.Baseline = rows.Find(other => other.Model == baseline));
            return rows;
        });
    }

    private IEnumerable<Diagnostic> Warnings(Draw[] draws) => draws
        .SelectMany((draw, index) => draw.Notes.Where(note => note.Code != Printed).DistinctBy(note => (note.Code, note.Offset)).Select(note => (Index: index, Note: note)))
        .GroupBy(entry => (entry.Note.Code, entry.Note.Offset))
        .OrderBy(same => same.Key.Offset)
        .Select(same => new Diagnostic(
            same.Key.Code == Draw.Failed ? "draws-failed" : same.Key.Code,
            $"{(same.Key.Code == Draw.Failed ? "Failed in" : "In")} {Wording.Count(same.Count())} of the {Wording.Count(draws.Length, "repetition")} of {simulation.Name!.Text}, first in number {Wording.Count(same.First().Index + 1)}: {same.First().Note.Message}",
            Place(same.First().Note)));

    /// <summary>At a prompt, a block's statements may come from an earlier input.</summary>
    private Location Place(Note note) => note.Offset <= simulation.Location.Source.Text.Length ? simulation.Location with { Offset = note.Offset } : simulation.Location;
}
