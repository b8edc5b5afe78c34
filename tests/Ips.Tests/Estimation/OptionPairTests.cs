using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Scores;

namespace Ips.Tests.Estimation;

/// <summary>
/// Each pair of options either works, and then each changes the result, or is refused before any fit by an error that
/// names one of them. Every option must work somewhere, and brings along whatever it needs to. The options come from
/// the statements' own tables, by way of <see cref="OptionExamples"/>.
/// </summary>
public sealed class OptionPairTests
{
    private static readonly RunOptions OneThread = new() { Threads = 1 };
    private static readonly ConcurrentDictionary<string, Table> Tables = [];
    private static readonly ConcurrentDictionary<(Table, string), Model> Models = [];
    private static readonly ConcurrentDictionary<Trial, Outcome> Outcomes = [];

    [Theory]
    [InlineData("effect", null)]
    [InlineData("effect", "qte")]
    [InlineData("regress", null)]
    public void Each_pair_of_options_works_or_is_refused(string keyword, string? subject)
    {
        StatementShape shape = StatementShapes.Of(keyword);
        Setting[] all = OptionExamples.Of(shape);
        Setting[] always = [.. all.Where(one => one.ToString() == subject)];
        Dictionary<Setting, Setting[]> companions = all.ToDictionary(one => one, one => Companions(shape, one));
        IEnumerable<string> faults = all.SelectMany(
            (first, i) =>
                all.Skip(i)
                    .Where(second => second == first || second.Name != first.Name)
                    .SelectMany(second =>
                        Faults(shape, [first, second], [.. always, .. companions[first], .. companions[second]])
                    )
        );
        string[] found = [.. faults.Distinct()];
        Assert.True(found.Length == 0, string.Join('\n', found));
    }

    [Theory]
    [InlineData("effect")]
    [InlineData("regress")]
    public void Each_option_works_inside_simulate_as_it_does_outside(string keyword)
    {
        StatementShape shape = StatementShapes.Of(keyword);
        Assert.All(OptionExamples.Of(shape).Where(one => !OptionExamples.IsOfOtherStudy(one)), setting =>
        {
            Setting[] given = [setting, .. Companions(shape, setting)];
            Trial trial = Trial.Of(shape, [.. given, new("truth", "0", shape)], given);
            RunResult result = Runs.Ok($"simulate s | reps=2 {{\n{trial.Script}\n}}", trial.Rows, options: OneThread);
            SimulationRow row = result.Get<Simulation>("s").Rows[0];
            Assert.Equal(0, row.Failed);

            // Each repetition has folds of its own.
            if (setting.Name != "learner")
            {
                Runs.Near(Run(Trial.Of(shape, given, given)).Estimates[0].Value, row.Bias, 1e-12);
            }
        });
    }

    /// <summary>Nothing if the setting works alone, and otherwise the first other one beside which it does.</summary>
    private static Setting[] Companions(StatementShape shape, Setting setting)
    {
        if (OptionExamples.IsOfOtherStudy(setting))
        {
            return [];
        }

        Setting[] all = [.. OptionExamples.Of(shape).Where(one => !OptionExamples.IsOfOtherStudy(one))];
        IEnumerable<Setting[]> candidates = OptionExamples.Companions.TryGetValue(
            $"{shape.Keyword} {setting.Name}",
            out string[]? listed
        )
            ? [Array.ConvertAll(listed, text => all.First(other => other.ToString() == text))]
            : all.Where(other => other.Name != setting.Name).Select(other => new[] { other }).Prepend([]);
        Outcome Beside(Setting[] others) => Run(Trial.Of(shape, [setting, .. others], [setting, .. others]));

        return candidates.FirstOrDefault(others => Beside(others).Error is null)
            ?? throw new InvalidOperationException(
                $"{setting} never works in {shape.Keyword}. Give it its data or its companions in "
                    + $"{nameof(OptionExamples)}. Alone: {Beside([]).Error}"
            );
    }

    private static IEnumerable<string> Faults(StatementShape shape, Setting[] pair, Setting[] companions)
    {
        Setting[] given = [.. pair.Concat(companions).DistinctBy(one => one.Name)];
        Trial trial = Trial.Of(shape, given, given);
        Outcome outcome = Run(trial);
        if (outcome.Error is { } error)
        {
            if (!IsRefused(trial, given))
            {
                yield return $"Not refused by name before the fit: {trial}: {error}";
            }

            yield break;
        }

        if (outcome.Estimates.Length == 0 || !outcome.Estimates.All(IsSound))
        {
            yield return $"No estimate or no error: {trial}";
        }

        foreach (Setting setting in pair.Any(OptionExamples.IsOfOtherStudy) ? [] : pair)
        {
            Setting[] others = [.. given.Where(other => other != setting)];
            bool Has(string text) => others.Any(other => other.Name == text || other.ToString() == text);
            if (
                !OptionExamples.IsAlreadySo(setting, Has)
                && Run(Trial.Of(shape, others, given)).Digits == outcome.Digits
            )
            {
                yield return $"{setting} is ignored: {trial}";
            }
        }
    }

    private static bool IsSound(Number one) =>
        double.IsFinite(one.Value) && double.IsFinite(one.StandardError) && one.StandardError > 0;

    /// <summary>A check fits nothing. Short names such as at and by are words too, so they count only with their sign.</summary>
    private static bool IsRefused(Trial trial, Setting[] given) =>
        Script
            .Compile($"data study\n{trial.Script}")
            .Check(OneThread with { Tables = new Dictionary<string, Table> { ["study"] = trial.Rows } })
            .Errors
            is [{ Id: ErrorCodes.RefusedOption or ErrorCodes.Invalid } error, ..]
        && given
            .Select(one =>
                one.Shape is null ? $@"\b{one.Value}\b" : $@"\b{one.Name}{(one.Name.Length > 3 ? @"\b" : "=")}"
            )
            .Any(name => Regex.IsMatch(error.Message, name));

    private static Outcome Run(Trial trial) => Outcomes.GetOrAdd(trial, Estimate);

    private static Outcome Estimate(Trial trial)
    {
        try
        {
            Model model = Models.GetOrAdd((trial.Rows, trial.Formula), key =>
                Model.Fit(key.Item1, key.Item2, OneThread)
            );
            string text = trial.Subject + trial.Options;
            Result result = trial.Keyword == "effect" ? model.Effect(text) : model.Regress(text);
            ModelEstimate[] rows = [.. result.AllEstimates];
            IEnumerable<string> digits = rows.Select(one => $"{one.Lower:G9} {one.Upper:G9} {one.Row.Band?.NoEffect}");
            return new Outcome(
                [.. rows.Select(one => new Number(one.Value, one.StandardError))],
                $"{DigitsOf(model)} {string.Join(' ', digits)}"
            );
        }
        catch (IpsException error)
        {
            return new Outcome([], null, error.Message);
        }
    }

    private static string DigitsOf(Model model) =>
        $"{model.Weights[0]:G9} {model.ComplierShare:G9} "
        + (model.Fitted.Score is null ? "" : $"{model.Approximation} {model.Coefficients[0].StandardError:G9}");

    private sealed record Number(double Value, double StandardError);

    private sealed record Outcome(Number[] Estimates, string? Digits, string? Error = null);

    private sealed record Trial(string Data, string Formula, string Keyword, string Subject, string Options)
    {
        public Table Rows => Tables.GetOrAdd(Data, data => Runs.Ok(data, Runs.Cohort).Data!);

        public string Script => $"model m = {Formula}\n{Keyword} e = {Subject} using m{Options}";

        /// <summary>The data are chosen apart, so that two trials can differ in one option alone.</summary>
        public static Trial Of(StatementShape shape, Setting[] given, Setting[] forData)
        {
            string Bar(StatementShape owner) =>
                string.Join(", ", given.Where(one => one.Shape == owner).OrderBy(one => one.Name)) is [_, ..] options
                    ? $" | {options}"
                    : "";

            IEnumerable<string> data = OptionExamples
                .Data.Where(step => forData.Any(one => one.Name == step.For || one.ToString() == step.For))
                .Select(step => step.Statements);
            string subject = given.Concat(OptionExamples.Subjects(shape)).First(one => one.Shape is null).Value;
            return new Trial(
                string.Join('\n', data.Prepend(OptionExamples.Study)),
                $"d ~ x1 + x2{Bar(EstimateShapes.Model)}",
                shape.Keyword,
                shape == EstimateShapes.Regress
                    ? $"{(subject == "Surv" ? "Surv(y, died)" : subject)} ~ d"
                    : Call(Estimand.All.First(one => one.Name == subject), given.Any(one => one.Name == "instrument")),
                Bar(shape)
            );
        }

        public override string ToString() => Script.Replace('\n', ';');

        private static string Call(Estimand estimand, bool hasInstrument)
        {
            bool isLocal = hasInstrument && estimand.Population == Population.Everyone && !estimand.IsOfDose;
            string name = isLocal ? estimand.NameFor(Population.Compliers)! : estimand.Name;
            return estimand.Statistic.Axis == Axis.Times ? $"{name}(y, died)" : $"{name}(y)";
        }
    }
}
