using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace Ips.Runtime.Data;

/// <summary>The zip archive that an .xlsx file is.</summary>
internal static partial class WorkbookArchive
{
    /// <exception cref="IpsException">The archive is too large, or is not an .xlsx workbook.</exception>
    public static void Check(byte[] bytes)
    {
        // ZipArchive never gives more of an entry than its stated length.
        using var archive = new ZipArchive(new MemoryStream(bytes));
        TableLimits.RequireUnpacked(archive.Entries.Sum(entry => Math.Min(entry.Length, int.MaxValue)), bytes.Length);
        bool Has(string name) =>
            archive.Entries.Any(entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

        // The library drops the cells that some writers of .xlsb store in short records, without a word.
        if (Has("workbook.bin"))
        {
            throw new IpsException(
                "It is a binary Excel workbook (.xlsb), which ips does not read. Save it as .xlsx or CSV."
            );
        }

        if (!Has("workbook.xml"))
        {
            throw new IpsException(
                Has("content.xml") && Has("mimetype")
                    ? "It is an OpenDocument file (.ods), which ips does not read. Save it as .xlsx or CSV."
                    : "It is a zip archive, but not an Excel workbook. Unzip it, or save it as .xlsx or CSV."
            );
        }
    }

    /// <summary>
    /// A copy with 1 in each logical cell that is written as true, which the library would read as false. Null if there
    /// is none.
    /// </summary>
    public static byte[]? WithPlainFlags(byte[] bytes)
    {
        using var source = new ZipArchive(new MemoryStream(bytes));
        using var packed = new MemoryStream();
        bool changed = false;
        using (var copy = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (ZipArchiveEntry entry in source.Entries)
            {
                // Latin-1 gives every byte back as it was.
                using var reader = new StreamReader(
                    entry.Open(),
                    Encoding.Latin1,
                    detectEncodingFromByteOrderMarks: false
                );
                string text = reader.ReadToEnd();
                string plain = TrueFlag().Replace(text, "${start}1<");
                changed |= plain.Length != text.Length;
                using Stream target = copy.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                target.Write(Encoding.Latin1.GetBytes(plain));
            }
        }

        return changed ? packed.ToArray() : null;
    }

    [GeneratedRegex(
        """(?<start>\st=["']b["'][^<>]*>\s*(<(\w+:)?f\b[^<]*(</(\w+:)?f>\s*)?)?<(\w+:)?v>)\s*(true|TRUE|True)\s*<"""
    )]
    private static partial Regex TrueFlag();
}
