using System.Collections.Immutable;
using Ips.Lang.Syntax;

namespace Ips.Runtime.Expressions;

/// <summary>Numbers such as <c>mean(x)</c>, which a fit computes from its rows and new rows only look up.</summary>
internal sealed class Summaries
{
    private Summaries(ImmutableDictionary<string, double> known, bool areFrozen) =>
        (Known, AreFrozen) = (known, areFrozen);

    public ImmutableDictionary<string, double> Known { get; private set; }

    /// <summary>True for new rows, none of which may depend on another.</summary>
    public bool AreFrozen { get; }

    public static Summaries ToLearn() => new([], areFrozen: false);

    public static Summaries Frozen(ImmutableDictionary<string, double> known) => new(known, areFrozen: true);

    public double Of(string function, Expression argument, Func<double> compute)
    {
        string key = $"{function}({Deparser.PrintExactly(argument)})";
        if (Known.TryGetValue(key, out double value))
        {
            return value;
        }

        if (AreFrozen)
        {
            throw Evaluator.Mistake($"The model has no value of {key} from its fit. Fit it again.", argument);
        }

        value = compute();
        Known = Known.SetItem(key, value);
        return value;
    }
}
