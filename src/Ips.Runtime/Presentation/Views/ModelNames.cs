using Ips.Runtime.Presentation.Reports;

namespace Ips.Runtime.Presentation.Views;

/// <summary>
/// What one table calls its models. Readers get each one's label or else its method, and never its name in the script.
/// </summary>
internal sealed class ModelNames(IEnumerable<Model> given, bool isForReaders)
{
    private readonly Model[] models = [.. given.Distinct()];

    public bool IsForReaders => isForReaders;

    public string this[Model model]
    {
        get
        {
            // Models from separate calls of the API have no numbers.
            Model[] alike = Array.FindAll(models, other => other.Caption == model.Caption);
            string place = alike.Length > 1 ? $" {(char)('a' + (Array.IndexOf(alike, model) % 26))}" : "";
            return isForReaders ? model.Caption + place : model.Label;
        }
    }

    public static ModelNames ForReaders(params IEnumerable<Result> results) =>
        new(results.SelectMany(result => result.Parts, (_, part) => part.Model), isForReaders: true);

    /// <summary>What tells apart the models that have one method and no label.</summary>
    public IEnumerable<string> Notes()
    {
        static string TermsOf(Model model) => ScoreMethods.Terms(model, model.Plan.Frame.Design.Columns);

        return from alike in models
                .Where(model => isForReaders && model.Title is null)
                .GroupBy(model => model.Spec.Method)
            where alike.Count() > 1
            let termsDiffer = alike.DistinctBy(TermsOf).Count() > 1
            from model in alike
            select $"{this[model]}: {model.Plan.Method.Summary(model)}{(termsDiffer ? $", on {TermsOf(model)}" : "")}.";
    }
}
