using System.Text;

namespace Ips.Tests.Data;

/// <summary>Seeded damage to what our own parsers read. IPS_MUTATIONS asks for a longer run.</summary>
public sealed class MutationTests
{
    private const string Pieces = "\",;\t|\r\n .-/:+()$€%eE0019TZ\0\uFEFF";

    public static readonly int Count = int.TryParse(Environment.GetEnvironmentVariable("IPS_MUTATIONS"), out int count)
        ? count
        : 300;

    [Theory]
    [InlineData("id,x,\"a b\",when\n001,1.5,\"p, \"\"q\"\"\",2020-01-31\n002,-2e3,r,NA\n3,\"1,200.5\",,2020-02-29\n")]
    [InlineData("sep=;\r\nTitle\r\n\r\nx;y;z\r\n1,5;($3.25);TRUE\r\n1.234,5;$ -;false\r\n")]
    [InlineData("\"x\" \"y\"\n\"1\" 0.5 \"a b\"\n\"2\" NA \"c\"\n")]
    public void Delimited_text_gives_a_table_or_a_message(string text) =>
        Assert.Contains(
            true,
            Mutants(text)
                .Select(mutant =>
                    Works(() =>
                    {
                        Table table = Table.FromStream(new MemoryStream(Encoding.UTF8.GetBytes(mutant)));
                        Assert.All(table.Columns, column => Assert.Equal(table.RowCount, column.Value.Length));
                    })
                )
                .ToArray()
        );

    [Theory]
    [InlineData("2020-02-29 13:14:15", "")]
    [InlineData("31 January 2024", ", \"dmy\"")]
    [InlineData("01/31/2024 1:05 PM", ", \"mdy\"")]
    [InlineData("20240131", ", \"ymd\"")]
    public void A_date_gives_a_real_day_or_a_message(string text, string order)
    {
        Script script = Script.Compile($"data study\nlet day = date(x{order})");
        int read = 0;
        foreach (string mutant in Mutants(text))
        {
            var tables = new Dictionary<string, Table> { ["study"] = new Table(1).With("x", [mutant]) };
            RunResult run = script.Run(new RunOptions { Tables = tables });
            if (run.Succeeded && run.Data!["day"][0] is var day and not double.NaN)
            {
                int year = new DateOnly(1970, 1, 1).AddDays((int)day).Year;
                Assert.Contains($"{year:0000}", mutant, StringComparison.Ordinal);
                read++;
            }
        }

        Assert.InRange(read, 1, Count - 1);
    }

    [Fact]
    public void A_stored_model_is_refused_or_scores_as_it_did()
    {
        Model model = Model.Fit(Runs.Smooth, "d ~ ns(x1, 2) + cut(x2, 2) | method=mle");
        using var file = new MemoryStream();
        model.Save(file);
        Table rows = Runs.Smooth.Where(row => row < 3);
        Assert.Contains(
            false,
            Mutants(Encoding.UTF8.GetString(file.ToArray()))
                .Select(mutant =>
                    Works(() =>
                    {
                        StoredModel loaded = StoredModel.Load(new MemoryStream(Encoding.UTF8.GetBytes(mutant)));
                        Assert.Equal(model.Predict(rows), loaded.Predict(rows));
                    })
                )
                .ToArray()
        );
    }

    [Fact]
    public void The_bare_name_of_a_repeated_column_never_means_the_first()
    {
        using var scratch = new Scratch();
        string rows = string.Concat(
            Enumerable.Range(0, 40).Select(i => $"{i % 2},{i},{(i == 7 ? "x" : i % 5)},{i % 3}\n")
        );
        Table table = Table.Read(scratch.Write("twice.csv", $"d,x,g,g\n{rows}"));
        var here = new ScriptOptions { Folder = scratch.Folder };
        Assert.All(
            [
                "model m = d ~ x | cluster=g",
                "model m = d ~ factor(g)",
                "model m = d ~ x\nsave m | to=\"m.csv\", columns=[g]",
            ],
            use => Assert.Contains("2 columns named", Runs.Error(use, table, here).Message, StringComparison.Ordinal)
        );

        Runs.Ok("save data | to=\"copy.csv\"", table, here);
        Assert.Equal("d,x,g.3,g.4", File.ReadLines(scratch.PathOf("copy.csv")).First());
    }

    /// <summary>False for a refusal. Any other exception fails the test.</summary>
    private static bool Works(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (IpsException)
        {
            return false;
        }
    }

    private static IEnumerable<string> Mutants(string text)
    {
        var random = new Random(text.Length);
        for (int i = 0; i < Count; i++)
        {
            string mutant = text;
            for (int edits = random.Next(1, 5); edits > 0; edits--)
            {
                int at = random.Next(mutant.Length + 1);
                int length = random.Next(Math.Min(4, mutant.Length - at) + 1);
                string piece = new(Pieces[random.Next(Pieces.Length)], random.Next(20) == 0 ? 400 : 1);
                mutant = random.Next(3) switch
                {
                    0 => mutant.Remove(at, length),
                    1 => mutant.Insert(at, mutant.Substring(at, length)),
                    _ => mutant.Remove(at, Math.Min(1, length)).Insert(at, piece),
                };
            }

            yield return mutant;
        }
    }
}
