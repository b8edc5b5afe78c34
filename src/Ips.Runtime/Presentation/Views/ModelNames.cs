using Ips.Runtime.Presentation.Figures;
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
            Model[] alike = Alike(model);
            string number = alike.Length > 1 ? $" {Array.IndexOf(alike, model) + 1}" : "";
            return isForReaders ? model.Marked(Plain(model) + number) : model.Label;
        }
    }

    /// <summary>What tells apart the models that have one method and no label.</summary>
    public IEnumerable<string> Notes() =>
        from model in models
        where isForReaders && model.Title is null && Alike(model).Length > 1
        let terms = ScoreMethods.Terms(model, model.Plan.Frame.Design.Columns)
        select $"{this[model]}: {model.Plan.Method.Summary(model)}, on {terms}.";

    private static string Plain(Model model) => model.Title ?? FigureText.Capital(model.Plan.Method.Title(model));

    private Model[] Alike(Model model) => Array.FindAll(models, other => Plain(other) == Plain(model));
}
