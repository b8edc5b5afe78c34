using System.Globalization;
using System.IO.Compression;
using System.Text;
using Ips.Runtime.Data;

namespace Ips.Tests.Data;

public sealed class OtherFormatTests
{
    /// <summary>The expected files are what pandas, haven and readxl read. For a workbook that is the raw grid.</summary>
    [SkippableFact]
    public void Other_projects_files_read_as_those_projects_read_them()
    {
        string folder = Places.Shared("formats");
        string[] expectations = Directory.GetFiles(folder, "*.expected.csv");
        Assert.NotEmpty(expectations);
        Assert.All(expectations, expected =>
        {
            string[] parts = Path.GetFileName(expected).Split('.');
            string file = Directory
                .GetFiles(folder, parts[1] is "expected" or ['s', 'h', ..] ? $"{parts[0]}.*" : $"{parts[0]}.{parts[1]}")
                .Single(path => !path.EndsWith(".csv", StringComparison.Ordinal));
            var options = new ReadOptions
            {
                Sheet = parts[1].StartsWith("sheet", StringComparison.Ordinal) ? parts[1][5..] : null,
            };
            List<string[]> wanted = Grid(File.ReadAllBytes(expected)),
                got = file.EndsWith(".xlsx", StringComparison.Ordinal) ? Sheet(file, options) : Cells(Table.Read(file));
            wanted.RemoveAll(row =>
                file.EndsWith(".xlsx", StringComparison.Ordinal) && row.All(cell => cell.Length == 0)
            );
            Assert.Equal(wanted.Count, got.Count);

            // readxl leaves out the empty columns on either side of a sheet's cells.
            int[] used = [.. Enumerable.Range(0, got[0].Length).Where(j => got.Any(row => row[j].Length > 0))];
            Assert.All(wanted.Zip(got), rows => Assert.Equal(rows.First, rows.Second[used[0]..(used[^1] + 1)], Same));
        });
    }

    [SkippableFact]
    public void The_pension_data_are_the_same_in_Stata_and_CSV()
    {
        Table text = Table.Read(Places.Shared("data/pension.csv")),
            stata = Table.Read(Places.Shared("data/pension.dta"));
        Assert.All(text.ColumnNames, name => Runs.Near(text[name], stata[name], 1e-7));
    }

    [Fact]
    public void A_workbook_s_title_is_skipped_and_an_error_cell_is_missing()
    {
        static string Text(string text) => $"<c t=\"inlineStr\"><is><t>{text}</t></is></c>";
        Table table = Saved.Named(
            Workbook(
                Text("A title"),
                Text("x") + Text("y"),
                "<c><v>1.5</v></c><c><v>1</v></c>",
                "<c><v>2</v></c><c t=\"e\"><v>#DIV/0!</v></c>",
                "<c><v>3</v></c><c><v>4</v></c>"
            ),
            "t.xlsx",
            new ReadOptions { Sheet = "study" }
        );
        Assert.Equal([1.5, 2, 3], table["x"]);
        Assert.Equal([1, double.NaN, 4], table["y"]);
    }

    [Fact]
    public void A_workbook_that_unpacks_without_end_is_refused()
    {
        string padding = new(' ', 1_000_000);
        Assert.Contains(
            "limit",
            Assert
                .Throws<IpsException>(() =>
                    Saved.Named(Workbook([.. Enumerable.Repeat(padding, 250)]), "t.xlsx", new ReadOptions())
                )
                .Message,
            StringComparison.Ordinal
        );
    }

    private static bool Same(string wanted, string got) =>
        wanted.Trim() == got.Trim()
        || (
            double.TryParse(wanted, CultureInfo.InvariantCulture, out double a)
            && double.TryParse(got, CultureInfo.InvariantCulture, out double b)
            && Math.Abs(a - b) <= 1e-7 * Math.Abs(a)
        );

    private static List<string[]> Grid(byte[] bytes)
    {
        using var reader = CsvHelper.CsvReader.Create(
            (ReadOnlyMemory<byte>)bytes,
            new CsvHelper.CsvReaderOptions { HasHeader = false, SkipEmptyLines = false }
        );
        List<string[]> rows = [];
        while (reader.Read())
        {
            rows.Add([
                .. Enumerable.Range(0, reader.FieldCount).Select(j => Encoding.UTF8.GetString(reader.GetSpan(j))),
            ]);
        }

        return rows;
    }

    private static List<string[]> Sheet(string file, ReadOptions options) =>
        [
            .. WorkbookReader
                .Grid(new ReadRequest(File.ReadAllBytes(file), options, new(1, default)))
                .Rows.Select(row => Array.ConvertAll(row.Cells, cell => cell is null ? "" : HostTables.ToText(cell))),
        ];

    private static List<string[]> Cells(Table table) =>
        [
            [.. table.ColumnNames],
            .. Enumerable
                .Range(0, table.RowCount)
                .Select(row =>
                    table
                        .Columns.Select(pair =>
                            (pair.Value is NumberColumn coded ? coded with { Labels = null } : pair.Value).Show(row)
                            ?? ""
                        )
                        .ToArray()
                ),
        ];

    private static byte[] Workbook(params string[] rows)
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"",
            Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            void Add(string name, params IEnumerable<string> content)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                content.ToList().ForEach(writer.Write);
            }

            Add(
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r=\"{Links}\"><sheets><sheet name=\"study\" sheetId=\"1\" r:id=\"r1\"/></sheets></workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\"><Relationship Id=\"r1\" Type=\"{Links}/worksheet\" "
                    + "Target=\"worksheets/sheet1.xml\"/></Relationships>"
            );
            Add(
                "xl/worksheets/sheet1.xml",
                [
                    $"<worksheet {Main}><sheetData>",
                    .. rows.SelectMany((row, i) => (string[])[$"<row r=\"{i + 1}\">", row, "</row>"]),
                    "</sheetData></worksheet>",
                ]
            );
        }

        return packed.ToArray();
    }
}
