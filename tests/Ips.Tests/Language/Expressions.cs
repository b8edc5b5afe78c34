using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;

namespace Ips.Tests.Language;

internal static class Expressions
{
    public static Column Compute(this Table table, string expression) =>
        new Scope { Table = table }
            .Evaluate(ScriptParser.ParseExpression(new SourceText("test", expression)))
            .Column;

    public static double[] Numbers(this Table table, string expression) =>
        ((NumberColumn)table.Compute(expression)).Values;

    public static void Refuses(this Table table, string expression, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<IpsException>(() => table.Compute(expression)).Message,
            StringComparison.Ordinal
        );
}
