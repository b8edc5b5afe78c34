using System.Text;
using Ips.Runtime.Data;

namespace Ips.Tests.Data;

public sealed class StataTests
{
    public static IEnumerable<object[]> Formats =>
        ((int[])[113, 114, 115, 117, 118, 119]).SelectMany(format =>
            (object[][])
                [
                    [format, false],
                    [format, true],
                ]
        );

    [Theory]
    [MemberData(nameof(Formats))]
    public void Every_format_in_both_byte_orders_gives_codes_labels_and_missing_values(int format, bool bigEndian)
    {
        Table table = Saved.Named(new Writer(format, bigEndian).Bytes(), "t.dta", new ReadOptions());
        Assert.Equal([1, 2, double.NaN], table["arm"]);
        Assert.Equal(["low", "high", null], table.Text("arm"));
        Assert.Equal([-1.5, 1e300, double.NaN], table["x"]);
        Assert.Equal(["ab", null, "abc"], table.Text("note"));
    }

    [Fact]
    public void A_mutated_file_gives_a_table_or_a_message()
    {
        var random = new Random(4);
        int read = 0,
            refused = 0;
        foreach (byte[] whole in Formats.Select(format => new Writer((int)format[0], (bool)format[1]).Bytes()))
        {
            for (int trial = 0; trial < 1000; trial++)
            {
                byte[] bytes = whole[..(trial % 10 == 0 ? random.Next(4, whole.Length) : whole.Length)];
                int[] telling =
                [
                    .. Enumerable
                        .Range(3, bytes.Length - 3)
                        .Where(i => bytes.AsSpan(i - 3, 4).ContainsAnyExcept((byte)0)),
                ];
                bytes[telling[random.Next(telling.Length)]] = (byte)(random.Next(2) == 0 ? 255 : random.Next(256));
                try
                {
                    // Directly, since TableFile would turn any exception into a message.
                    read +=
                        StataReader.Recognises(bytes)
                        && StataReader.Read(new ReadRequest(bytes, new ReadOptions(), new(1, default))).RowCount >= 0
                            ? 1
                            : 0;
                }
                catch (Exception error) when (error is IpsException or InvalidDataException)
                {
                    refused++;
                }
            }
        }

        Assert.True(read > 500 && refused > 500, $"{read} were read and {refused} refused.");
    }

    /// <summary>Three rows of a labelled byte, a double and a str3, laid out as Stata's "help dta" describes.</summary>
    private sealed class Writer(int format, bool bigEndian)
    {
        private readonly List<byte> bytes = [];

        private int NameWidth => format >= 118 ? 129 : 33;

        public byte[] Bytes()
        {
            if (format >= 117)
            {
                Tagged();
            }
            else
            {
                Untagged();
            }

            return [.. bytes];
        }

        private void Untagged()
        {
            bytes.AddRange([(byte)format, (byte)(bigEndian ? 1 : 2), 1, 0]);
            Numbers(2, 3);
            Numbers(4, 3);
            Texts(81 + 18, "");
            bytes.AddRange([251, 255, 3]);
            Texts(33, "arm", "x", "note");
            Numbers(2, 0, 0, 0, 0);
            Texts(format == 113 ? 12 : 49, "%8.0g", "%10.0g", "%9s");
            Texts(33, "arms", "", "");
            Texts(81, "", "", "");
            Texts(5, "");
            Rows();
            Labels();
        }

        private void Tagged()
        {
            List<long> map = [0];
            void Section(string name, Action content)
            {
                map.Add(bytes.Count);
                Mark($"<{name}>");
                content();
                Mark($"</{name}>");
            }

            Mark(
                $"<stata_dta><header><release>{format}</release><byteorder>{(bigEndian ? "MSF" : "LSF")}</byteorder><K>"
            );
            Numbers(format == 119 ? 4 : 2, 3);
            Mark("</K><N>");
            Numbers(format == 117 ? 4 : 8, 3);
            Mark($"</N><label>{(format == 117 ? "\0" : "\0\0")}</label><timestamp>\0</timestamp></header>");
            Section("map", () => Numbers(8, new long[14]));
            Section("variable_types", () => Numbers(2, 65530, 65526, 3));
            Section("varnames", () => Texts(NameWidth, "arm", "x", "note"));
            Section("sortlist", () => Numbers(format == 119 ? 4 : 2, 0, 0, 0, 0));
            Section("formats", () => Texts(format == 117 ? 49 : 57, "%8.0g", "%10.0g", "%9s"));
            Section("value_label_names", () => Texts(NameWidth, "arms", "", ""));
            Section("variable_labels", () => Texts(format == 117 ? 81 : 321, "", "", ""));
            Section("characteristics", () => { });
            Section("data", Rows);
            Section("strls", () => { });
            Section("value_labels", () =>
                Array.ForEach<Action>([() => Mark("<lbl>"), Labels, () => Mark("</lbl>")], write => write())
            );
            map.AddRange([bytes.Count, bytes.Count + 12]);
            Mark("</stata_dta>");
            int end = bytes.Count;
            Numbers(8, [.. map]);
            Enumerable.Range(0, 14 * 8).ToList().ForEach(i => bytes[(int)map[1] + 5 + i] = bytes[end + i]);
            bytes.RemoveRange(end, 14 * 8);
        }

        private void Rows()
        {
            // 102 and 0x7FE00100... are the extended missing value .a of a byte and of a double.
            foreach (
                (int arm, long x, string note) in ((int, long, string)[])
                    [
                        (1, BitConverter.DoubleToInt64Bits(-1.5), "ab"),
                        (2, BitConverter.DoubleToInt64Bits(1e300), ""),
                        (102, 0x7FE0010000000000, "abc"),
                    ]
            )
            {
                Numbers(1, arm);
                Numbers(8, x);
                Texts(3, note);
            }
        }

        private void Labels()
        {
            Numbers(4, 24 + 9);
            Texts(NameWidth + 3, "arms");
            Numbers(4, 2, 9, 0, 4, 1, 2);
            Mark("low\0high\0");
        }

        private void Mark(string text) => bytes.AddRange(Encoding.ASCII.GetBytes(text));

        private void Texts(int width, params string[] texts) =>
            Mark(string.Concat(texts.Select(text => text.PadRight(width, '\0'))));

        private void Numbers(int width, params long[] values) =>
            bytes.AddRange(
                values.SelectMany(value =>
                    Enumerable
                        .Range(0, width)
                        .Select(i => (byte)((value >> (8 * (bigEndian ? width - 1 - i : i))) & 255))
                )
            );
    }
}
