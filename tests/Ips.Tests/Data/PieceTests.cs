using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Data;

/// <summary>Text that is read in pieces, on any number of threads, gives what it gives when it is read in one.</summary>
public sealed class PieceTests
{
    private const int OnePiece = 1 << 24;

    private static readonly string[][] Kinds =
    [
        ["0", "1", "-7", "120"],
        ["0.25", "-1.5", "3.14159265358979312", "1e-3", "NA", ""],
        ["\"0,25\"", "\"120,5\"", "\"1,234\"", "7"],
        ["1.234", "12.500", "3"],
        ["north", "south", "Île", "\"a,b\"", "\"two\nlines\"", "\"say \"\"no\"\"\"", "'042", "NA"],
        ["TRUE", "false", "."],
        ["$5", "($300.25)", "$ -", "12"],
        ["(1)", "(2)"],
        ["12345678901234567890", "17"],
    ];

    private static readonly string[] Strays =
    [
        .. Kinds.SelectMany(kind => kind),
        .. "042|\"250.10\"|€5|5%|Inf|Inf$|Inf%|-99| 4 |\u00A04|\uFEFF4|5\" disk|\"open|\"a\"b|\"a\\\"b\"|a,b|a;b|a\rb|total|\0".Split(
            '|'
        ),
    ];

    private static readonly ReadOptions[] Options =
    [
        new(),
        new(),
        new(),
        new() { Missing = ["-99", "north", "120"] },
        new() { Text = ["x0"] },
        new() { DecimalMark = ',' },
        new() { Rows = 40 },
        new() { Skip = 1 },
    ];

    [Theory]
    [InlineData(1500, 60, 40)]
    [InlineData(40, 25_000, 3000)]
    public void Pieces_and_threads_change_nothing(int files, int rows, int pieceBytes)
    {
        int tables = 0;
        for (int seed = 0; seed < files; seed++)
        {
            var random = new Random(seed);
            byte[] file = Draw(random, rows);
            ReadOptions options = Options[random.Next(Options.Length)];
            string whole = Outcome(file, options, 1, OnePiece);
            Assert.Equal(whole, Outcome(file, options, 1 + (seed % 4), random.Next(1, pieceBytes)));
            tables += whole.StartsWith("Cannot read", StringComparison.Ordinal) ? 0 : 1;
        }

        Assert.InRange(tables, files / 2, files - 1);
    }

    [Fact]
    public void A_large_file_is_never_held_whole_and_keeps_its_digest()
    {
        byte[] file = Encoding.UTF8.GetBytes(
            "\uFEFFTitle\r\nx,y,z\r\n" + string.Concat(Enumerable.Range(0, 50_000).Select(i => $"{i},0.5,a\r\n"))
        );
        using var stream = new Watched([1, 2, 3, .. file]) { Position = 3 };
        byte[]? digest = null;
        Table table = TableFile.Read(stream, "t", new(), new Compute(2, default), given => digest = given, 4096);
        Assert.Equal(Enumerable.Range(0, 50_000).Select(i => (double)i), table["x"]);
        Assert.Equal(SHA256.HashData(file), digest);
        Assert.InRange(stream.LongestRead, 1, file.Length - 1);
    }

    [Fact]
    public void A_file_that_grows_or_a_cancelled_reading_gives_no_table()
    {
        byte[] file = Encoding.UTF8.GetBytes("x,y\n" + string.Concat(Enumerable.Repeat("1,2\n", 50_000)));
        using var growing = new Watched(file);
        growing.OnRead = () => growing.SetLength(growing.Length + 1);
        Saved.Refused("changed while", () => TableFile.Read(growing, "t", new(), new Compute(2, default), null, 4096));

        using var source = new CancellationTokenSource();
        int reads = 0;
        using var stopped = new Watched(file);
        stopped.OnRead = () =>
        {
            if (++reads == 70)
            {
                source.Cancel();
            }
        };
        Assert.Throws<OperationCanceledException>(() =>
            TableFile.Read(stopped, "t", new(), new Compute(2, source.Token), null, 4096)
        );
    }

    [Fact]
    public void Numbers_are_correctly_rounded()
    {
        var random = new Random(1);
        for (int i = 0; i < 300_000; i++)
        {
            // An odd number of 54 bits lies halfway between two doubles, and so do its halves and doubles.
            decimal tie = (random.NextInt64(1L << 53, 1L << 54) | 1) * (decimal)Math.ScaleB(1, random.Next(-3, 10));
            string digits = "1" + new string(random.GetItems<char>("0123456789", random.Next(22)));
            digits = i % 2 == 0 ? digits : new string([.. digits.Reverse()]);
            string cell = (i % 3) switch
            {
                0 => (tie + (random.Next(-1, 2) * (random.Next(2) == 0 ? 1 : 0.001m))).ToString(
                    CultureInfo.InvariantCulture
                ),
                1 => "-" + digits.Insert(random.Next(digits.Length + 1), "."),
                _ => FormattableString.Invariant($"{digits.Insert(1, ".")}e{random.Next(-25, 25)}"),
            };
            NumberSyntax.Read(Encoding.UTF8.GetBytes(cell), out double value);
            Assert.True(double.Parse(cell, CultureInfo.InvariantCulture) == value, cell);
        }

        Assert.All(["1e", "1e+", "1e1.5", "1e1e1", "0.1234567:9", "0.12345678/", "0.123456789é", "-", "-."], cell =>
            Assert.Equal(Spelling.Text, NumberSyntax.Read(cell))
        );
    }

    /// <summary>A table with a few stray cells, empty lines and ragged rows.</summary>
    private static byte[] Draw(Random random, int rows)
    {
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        string[][] columns = random.GetItems(Kinds, random.Next(1, 6));
        string delimiter = Pick(",", ",", ";", "\t", " "),
            end = Pick("\n", "\n", "\r\n", "\r"),
            trailing = Pick("", "", delimiter);
        var text = new StringBuilder(Pick("", "", "\uFEFF", "A title" + end));
        text.AppendJoin(delimiter, columns.Select((_, j) => $"x{j}")).Append(end);
        for (int row = 0; row < rows; row++)
        {
            text.AppendJoin(delimiter, columns.Select(kind => Pick(random.Next(rows) == 0 ? Strays : kind)));
            text.Append(random.Next(8 * rows) == 0 ? delimiter : "").Append(trailing).Append(end);
            text.Append(random.Next(rows) < 2 ? Pick("", " ", delimiter) + end : "");
        }

        text.Length -= Pick(0, 0, end.Length);
        return [.. Encoding.UTF8.GetBytes(text.ToString()), .. Pick<byte[]>([], [], [], [], [], [], [0x1A], [0xE9])];
    }

    /// <summary>All that a reading gives, to the last bit, or its error.</summary>
    private static string Outcome(byte[] file, ReadOptions options, int threads, int pieceBytes)
    {
        try
        {
            Table table = TableFile.Read(
                new MemoryStream(file),
                "t",
                options,
                new Compute(threads, default),
                null,
                pieceBytes
            );
            var all = new StringBuilder($"{table.Reading} {table.RowCount} {string.Join(' ', table.Warnings)}");
            foreach ((string name, Column column) in table.Columns)
            {
                all.AppendJoin(
                    '|',
                    "\n",
                    name,
                    column.Problem,
                    column is TextColumn { IsMixed: true },
                    column is NumberColumn { IsLogical: true }
                );
                all.AppendJoin('|', (column as NumberColumn)?.Values.Select(BitConverter.DoubleToInt64Bits) ?? []);
                all.AppendJoin('|', (column as TextColumn)?.Values ?? (column as NumberColumn)?.Spellings ?? []);
            }

            return all.ToString();
        }
        catch (IpsException error)
        {
            return error.Message;
        }
    }

    private sealed class Watched : MemoryStream
    {
        public Watched(byte[] bytes)
        {
            Write(bytes);
            Position = 0;
        }

        public Action? OnRead { get; set; }

        public int LongestRead { get; private set; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            OnRead?.Invoke();
            LongestRead = Math.Max(LongestRead, count);
            return base.Read(buffer, offset, count);
        }
    }
}
