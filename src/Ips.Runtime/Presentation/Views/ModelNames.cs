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

    /// <summary>What tells apart the models that have one method and no label.</summary>
    public IEnumerable<string> Notes() =>
        from model in models
        where
            isForReaders
            && model.Title is null
            && models.Any(other => other != model && other.Title is null && other.Spec.Method == model.Spec.Method)
        let terms = ScoreMethods.Terms(model, model.Plan.Frame.Design.Columns)
        select $"{this[model]}: {model.Plan.Method.Summary(model)}, on {terms}.";
}
