using System.Text;
using System.Text.Unicode;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>Finds a text file's encoding, and turns it into UTF-8.</summary>
internal static class TextDecoding
{
    public static Encoding Western => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static Encoding Named(string name)
    {
        string usual = name.ToUpperInvariant() switch
        {
            "UTF8" or "UTF-8-BOM" or "UTF-8-SIG" => "utf-8",
            "LATIN-1" => "latin1",
            ['C', 'P', '1', '2', '5', char last] => $"windows-125{last}",
            _ => name,
        };
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(
                usual,
                EncoderFallback.ExceptionFallback,
                DecoderFallback.ExceptionFallback
            ) ?? Encoding.GetEncoding(usual, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new IpsException(
                $"{Wording.Quote(name)} is not an encoding. "
                    + "Use a name such as \"utf-8\", \"utf-16\", \"windows-1252\" or \"shift_jis\"."
            );
        }
    }

    /// <summary>
    /// The text without its byte-order mark, and the encoding's name. <paramref name="guessed"/> says that it could be
    /// another.
    /// </summary>
    public static (ReadOnlyMemory<byte> Text, string Name) ToUtf8(byte[] bytes, string? given, out bool guessed)
    {
        string? marked = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => "utf-32",
            [0, 0, 0xFE, 0xFF, ..] => "utf-32BE",
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => "utf-16",
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => "utf-16BE",
            [0xEF, 0xBB, 0xBF, ..] => "utf-8",
            _ => null,
        };
        string name = (
            given is not null && marked?.StartsWith(given, StringComparison.OrdinalIgnoreCase) != true ? given : marked
        ) ?? (Utf8.IsValid(bytes) ? "utf-8" : "windows-1252");
        guessed = given is null && name == "windows-1252";
        ReadOnlyMemory<byte> text;
        try
        {
            text = name == "utf-8" && Utf8.IsValid(bytes) ? bytes : Encoding.Convert(Named(name), Encoding.UTF8, bytes);
        }
        catch (DecoderFallbackException)
        {
            throw new IpsException(
                $"It is not valid {name} text. Save it as UTF-8, or name its encoding with encoding=."
            );
        }

        while (text.Span.StartsWith("\uFEFF"u8))
        {
            text = text[3..];
        }

        return text.Span.Contains((byte)0)
            ? throw new IpsException(
                "It has zero bytes in it, so it is damaged or is not text. "
                    + "The formats are delimited text, gzip, Stata 8 or later, SAS, SPSS, Excel and Parquet."
            )
            : (text.TrimEnd((byte)0x1A), name);
    }
}
