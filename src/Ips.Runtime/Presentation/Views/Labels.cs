using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Design;

namespace Ips.Runtime.Presentation.Views;

/// <summary>What people call a model's columns and terms, by the labels given so far. It is not thread-safe.</summary>
internal sealed class Labels
{
    private readonly Model model;

    /// <summary>The labels that several of the model's covariates share.</summary>
    private readonly HashSet<string> shared;

    private Labels(Model model)
    {
        this.model = model;
        ModelFrame frame = model.Plan.Frame;
        DesignMatrix[] designs = [.. new[] { frame.Design, frame.Balance }.OfType<DesignMatrix>()];

        IEnumerable<string> covariates = designs
            .SelectMany(design => design.Schema.Columns)
            .Select(column => column.Name)
            .Distinct();
        IEnumerable<string> shown = covariates.Select(name => model.History.LabelOf(frame.Rows, name) ?? name);
        shared = [.. shown.CountBy(label => label).Where(use => use.Value > 1).Select(use => use.Key)];
    }

    public static Labels Of(Model model) => new(model);

    /// <summary>The variable inside <c>factor</c>, <c>relevel</c> and <c>cut</c>, whose levels say the rest.</summary>
    public static Expression Categorised(Expression variable) =>
        variable
            is Call
            {
                Function: "factor" or "C" or "relevel" or "cut",
                Arguments: [var inner and not NamedArgument, ..]
            }
            ? Categorised(inner)
            : variable;

    /// <summary>
    /// A column's label, or an expression with the labels of its columns. With no label, the text as it is.
    /// </summary>
    public string Column(Expression value) => Spell(value, SinceFit) ?? value.ToString();

    /// <summary>What the groups of <c>by=</c> are levels of.</summary>
    public string Categories(Expression by) =>
        string.Join(':', Design.Categories.Parts(by, "by").Select(part => Column(Categorised(part))));

    /// <summary>The label of a covariate, which is as the fit had it, whatever has taken its name since.</summary>
    public string Covariate(Expression variable) => Spell(variable, AtFit) ?? variable.ToString();

    /// <summary>A variable of Table 1.</summary>
    public string Variable(Characteristic one) =>
        one.IsCovariate ? Covariate(Categorised(one.Variable)) : Column(Categorised(one.Variable));

    /// <summary>A column of the model's design, as in "Education: college × Age".</summary>
    public string Term(DesignColumn column) => Product(column.Name, [.. column.Parts.Select(AsIndicator)], AtFit);

    /// <summary>A column of a regression, which may use the columns that were made after the model.</summary>
    public string Regressor(DesignColumn regressor)
    {
        bool WasReplaced(ColumnPart part) =>
            part.Variable is Name column && model.History.LabelsSince(model.Plan.Frame.Rows, column.Text).Count() > 1;

        return Product(
            regressor.Name,
            [.. regressor.Parts.Select(part => WasReplaced(part) ? part : AsIndicator(part))],
            SinceFit
        );
    }

    private static string Product(string plain, IReadOnlyList<ColumnPart> parts, Func<string, string?> labelOf)
    {
        string[] names = [.. parts.Select(part => Part(part, labelOf))];
        return names.SequenceEqual(parts.Select(part => part.Name)) ? plain : string.Join(" × ", names);
    }

    private static string Part(ColumnPart part, Func<string, string?> labelOf)
    {
        if (part.IsLevel)
        {
            Expression variable = Categorised(part.Variable);
            return $"{Spell(variable, labelOf) ?? variable.ToString()}: {part.Suffix}";
        }

        if (
            part.Variable is Call
            {
                Function: "poly" or "ns" or "bs",
                Arguments: [var inner and not NamedArgument, ..]
            } basis
        )
        {
            string kind = basis.Function == "poly" ? "degree" : "spline";
            return Spell(inner, labelOf) is { } label
                ? $"{label}: {kind} {(part.Suffix.Length > 0 ? part.Suffix : "1")}"
                : part.Name;
        }

        return (Spell(part.Variable, labelOf) ?? part.Variable.ToString()) + part.Suffix;
    }

    /// <summary>An expression with each column's label in place of its name. Null if none has a label.</summary>
    private static string? Spell(Expression whole, Func<string, string?> labelOf)
    {
        whole = whole is Call { Function: "I" or "factor" or "C", Arguments: [var inner] } ? inner : whole;
        if (whole.Names().All(name => labelOf(name.Text) is null))
        {
            return null;
        }

        HashSet<Expression> operands =
        [
            .. whole.Descendants().Where(node => node is Chain or Unary).SelectMany(node => node.Children),
        ];
        bool NeedsBrackets(Name name, string label) => operands.Contains(name) && !label.All(char.IsLetterOrDigit);

        return Deparser.Print(whole, name =>
            labelOf(name.Text) is { } label && NeedsBrackets(name, label) ? $"({label})" : labelOf(name.Text)
        );
    }

    /// <summary>A column of 0 and 1 whose 1 has a value label stands for that level.</summary>
    private ColumnPart AsIndicator(ColumnPart part) =>
        part is { IsLevel: false, Variable: Name name }
        && model.Plan.Frame.Rows.Find(name.Text) is Data.NumberColumn { Labels: { } values } column
        && values.ContainsKey(1)
        && column.Values.All(value => value is 0 or 1)
            ? new ColumnPart(name, column.Label(1), IsLevel: true)
            : part;

    private string? AtFit(string name) => Distinct(model.History.LabelOf(model.Plan.Frame.Rows, name), name);

    /// <summary>
    /// If columns of one name have had several labels since the fit, a result could be about any, so none is used.
    /// </summary>
    private string? SinceFit(string name) =>
        model.History.LabelsSince(model.Plan.Frame.Rows, name).Distinct().ToArray() is [var only]
            ? Distinct(only, name)
            : null;

    private string? Distinct(string? label, string name) =>
        label is not null && label != name && shared.Contains(label) ? $"{label} ({name})" : label;
}
