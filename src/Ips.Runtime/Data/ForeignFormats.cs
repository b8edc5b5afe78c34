using System.Text;

namespace Ips.Runtime.Data;

/// <summary>Sound files in formats that ips does not read, so that they are named and not called damaged.</summary>
internal static class ForeignFormats
{
    private const string Export = "Save the data as CSV, Stata or Parquet.";
    private const string Unpack = "Unpack it, or pack it with gzip.";
    private const string SaveAgain = "Open it in SPSS or PSPP, and save it as .sav.";
    private const string Import = "In SAS, unpack it with PROC CIMPORT, and name the .sas7bdat file that it gives.";

    /// <summary>Each format's first bytes, as Latin-1.</summary>
    private static readonly (string Start, string Name, string Fix)[] Known =
    [
        ("\u001C\0\0\0\0\0\0\0ENCRYPTED", "an encrypted SPSS file", "In SPSS, save it without a password."),
        ("[\u00C6\u00D3\u00F2", "an SPSS file in EBCDIC", SaveAgain),
        ("\u00C1\u00E2\u00C3\u00C9\u00C9@\u00E2\u00D7\u00E2\u00E2@", "an SPSS portable file", SaveAgain),
        (
            "\0\0\0\0\0\0\0\0\0\0\0\0\u00C2\u00EA\u0081\u0063",
            "a SAS catalogue",
            "Name the data set, which ends in .sas7bdat."
        ),
        ("**COMPRESSED** **COMPRESSED**", "a SAS CPORT file", Import),
        ("LIB CONTROL ", "a SAS CPORT file", Import),
        ("X\n\0\0\0", "an R data file", Export),
        ("RDX2\nX\n", "an R data file", Export),
        ("RDX3\nX\n", "an R data file", Export),
        ("ARROW1\0\0", "an Arrow or Feather file", Export),
        ("SQLite format 3\0", "an SQLite database", Export),
        ("\u0089HDF\r\n", "an HDF5 file", Export),
        ("%PDF-", "a PDF document", Export),
        ("<?xml ", "an XML document", Export),
        ("BZh91AY&SY", "packed with bzip2", Unpack),
        ("\u00FD7zXZ\0", "packed with xz", Unpack),
        ("(\u00B5/\u00FD", "packed with Zstandard", Unpack),
        ("7z\u00BC\u00AF", "packed with 7-Zip", Unpack),
    ];

    /// <exception cref="IpsException">The file is in one of these formats.</exception>
    public static void Refuse(byte[] bytes)
    {
        string start = Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 32));
        foreach ((string mark, string name, string fix) in Known)
        {
            if (start.StartsWith(mark, StringComparison.Ordinal))
            {
                throw new IpsException($"It is {name}, which ips does not read. {fix}");
            }
        }

        if (bytes.AsSpan().StartsWith("PARE"u8) && bytes.AsSpan().EndsWith("PARE"u8))
        {
            throw new IpsException(
                "It is an encrypted Parquet file, which ips does not read. Save it without encryption."
            );
        }
    }
}
