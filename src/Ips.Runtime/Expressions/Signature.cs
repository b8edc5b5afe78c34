using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;

namespace Ips.Runtime.Expressions;

/// <summary>
/// The arguments that a function takes. A value in the first place never has a name, so that <c>I(x = 1)</c>, a slip
/// for <c>==</c>, is an error.
/// </summary>
/// <param name="Example">A call, for help and for errors.</param>
/// <param name="Least">How many must be given.</param>
/// <param name="Most">How many may be given by position.</param>
/// <param name="Names">The names of the later arguments, in order. Those beyond the most need their names.</param>
internal sealed record Signature(string Example, int Least, int Most, params string[] Names)
{
    /// <summary>How many places come before those that have names.</summary>
    public int Nameless { get; init; } = 1;

    /// <summary>−1 if no argument has that name.</summary>
    public int PlaceOf(string name) => Array.IndexOf(Names, name) is >= 0 and int index ? Nameless + index : -1;

    /// <summary>As in R, named arguments take their places, and the others fill the rest in order.</summary>
    public Arguments Match(Call call)
    {
        var values = new Expression?[Math.Max(Most, Names.Length + Nameless)];
        foreach (NamedArgument named in call.Arguments.OfType<NamedArgument>())
        {
            int place = PlaceOf(named.Name.Text);
            if (place < 0)
            {
                throw NoSuchArgument(call, named);
            }

            if (values[place] is not null)
            {
                throw Evaluator.Mistake($"{named.Name.Text} is given twice. Give it once.", named);
            }

            values[place] = named.Value;
        }

        foreach (Expression value in call.Arguments.Where(argument => argument is not NamedArgument))
        {
            int place = Array.IndexOf(values, null);
            values[place >= 0 && place < Most ? place : throw WrongCount(call)] = value;
        }

        if (values.Take(Least).Contains(null))
        {
            throw WrongCount(call);
        }

        if (Nameless > 0 && call.Arguments is [NamedArgument early, ..])
        {
            throw Evaluator.Mistake($"{early.Name.Text} cannot come first. Write it as in {Example}.", early);
        }

        return new Arguments(call, this, values);
    }

    private IpsException WrongCount(Call call)
    {
        string given = Wording.Count(call.Arguments.Length, "argument");
        string problem = call.Arguments.Any(argument => argument is NamedArgument) ? "these arguments" : given;
        return Evaluator.Mistake($"{call.Function} does not take {problem}. Write it as in {Example}.", call);
    }

    private IpsException NoSuchArgument(Call call, NamedArgument named)
    {
        string fix;
        if (named.Name.Text == "na.rm")
        {
            fix = "Remove it: summaries always leave out missing values.";
        }
        else if (named == call.Arguments[0] || Names.Length == 0)
        {
            fix = $"Write it as in {Example}. A comparison is written ==.";
        }
        else
        {
            fix = $"It has {Wording.List(Names)}.";
        }

        return Evaluator.Mistake($"{call.Function} has no argument {Wording.Quote(named.Name.Text)}. {fix}", named);
    }
}
