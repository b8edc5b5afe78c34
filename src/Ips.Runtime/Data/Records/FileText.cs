using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>
/// Decodes the padded texts of a SAS or SPSS file, in the encoding that the script or else the file names.
/// </summary>
internal sealed class FileText
{
    private static readonly Encoding StrictUtf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);

    private readonly Decoder decoder;
    private readonly Decoder? guess;
    private readonly bool isUtf8;
    private readonly string fault;
    private char[] characters = [];

    /// <param name="request">Its <c>encoding=</c> outranks the file's.</param>
    /// <param name="stated">
    /// The file's encoding, by name or as the number of a Windows code page. Null if it has none.
    /// </param>
    public FileText(ReadRequest request, string? stated)
    {
        Encoding? encoding =
            request.Options.Encoding is { } given ? TextDecoding.Named(given)
            : stated is null ? StrictUtf8
            : Find(stated);
        guess = (request.Options.Encoding ?? stated) is null ? TextDecoding.Western.GetDecoder() : null;
        isUtf8 = encoding?.CodePage == StrictUtf8.CodePage;

        // What is plain ASCII can be read even if the encoding is unknown.
        decoder = (encoding ?? TextDecoding.Named("us-ascii")).GetDecoder();
        fault = encoding is null
            ? $"is in the encoding {Wording.Quote(stated!)}, which ips does not know"
            : $"is not valid {encoding.WebName} text";
    }

    /// <summary>Whether some text was read as windows-1252 only because it is not UTF-8.</summary>
    public bool HasGuessed { get; private set; }

    public static ReadOnlySpan<byte> Unpadded(ReadOnlySpan<byte> text) =>
        text[..(text.LastIndexOfAnyExcept((byte)' ', (byte)0) + 1)];

    /// <summary>A word of the format itself, such as the name of a display format.</summary>
    public static string Keyword(ReadOnlySpan<byte> text) => Encoding.Latin1.GetString(Unpadded(text));

    public string Complaint(string what) =>
        $"{what} {fault}. Name the file's encoding with encoding=, or save it in UTF-8.";

    /// <summary>A name or a label, which its writer may have cut at any length.</summary>
    public string Label(ReadOnlySpan<byte> text) =>
        TryDecode(Unpadded(text), isFull: true, out ReadOnlySpan<char> decoded)
            ? new string(decoded)
            : throw new IpsException(Complaint("A name or label in it"));

    /// <summary>
    /// SAS and SPSS cut text by bytes, so half a character at the end is dropped where it comes of a cut.
    /// </summary>
    /// <param name="text">Without its padding.</param>
    /// <param name="isFull">Whether it fills the room that it had.</param>
    /// <param name="decoded">Valid until the next call.</param>
    public bool TryDecode(ReadOnlySpan<byte> text, bool isFull, out ReadOnlySpan<char> decoded)
    {
        if (characters.Length < 2 * text.Length)
        {
            characters = new char[2 * text.Length];
        }

        bool isValid = isUtf8 && Utf8.IsValid(text);
        bool isCut = isUtf8 && !isValid && IsCutUtf8(text);
        Decoder chosen = guess is null || isValid || isCut ? decoder : guess;
        HasGuessed |= chosen == guess;
        try
        {
            chosen.Reset();
            decoded = characters.AsSpan(0, chosen.GetChars(text, characters, flush: !isFull && !isCut));
            return true;
        }
        catch (DecoderFallbackException)
        {
            decoded = [];
            return false;
        }
    }

    private static Encoding? Find(string name)
    {
        try
        {
            if (!int.TryParse(name, out int page))
            {
                return TextDecoding.Named(name);
            }

            (EncoderFallback writing, DecoderFallback reading) = (
                StrictUtf8.EncoderFallback,
                StrictUtf8.DecoderFallback
            );
            return CodePagesEncodingProvider.Instance.GetEncoding(page, writing, reading)
                ?? Encoding.GetEncoding(page, writing, reading);
        }
        catch (Exception error) when (error is IpsException or ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>
    /// The last byte of windows-1252's "café" is half a character of UTF-8, so only a whole one before it shows a cut.
    /// </summary>
    private bool IsCutUtf8(ReadOnlySpan<byte> text) =>
        Utf8.ToUtf16(
            text,
            characters,
            out int read,
            out int written,
            replaceInvalidSequences: false,
            isFinalBlock: false
        ) == OperationStatus.NeedMoreData
        && written < read;
}
