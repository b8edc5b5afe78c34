using System.Runtime.InteropServices;
using System.Text.Json;
using Ips.Lang.Diagnostics;

namespace Ips.Cli.Serving;

/// <summary>
/// A JSON object of a request. A field that is absent or of the wrong kind is an error that names it.
/// </summary>
internal readonly struct Message(JsonElement element)
{
    /// <summary>As it was sent.</summary>
    public ReadOnlySpan<byte> Bytes => JsonMarshal.GetRawUtf8Value(element);

    public bool Has(string name) => Find(name) is not null;

    public bool Flag(string name) => Find(name)?.ValueKind == JsonValueKind.True;

    public string Text(string name) => Decode(Require(name, JsonValueKind.String, "text"), name)!;

    public string? Optional(string name) => Has(name) ? Text(name) : null;

    public string Path(string name) =>
        Text(name) is { Length: > 0 } path && !path.Contains('\0') ? path : throw Wrong(name, "a path");

    public Message Part(string name) => new(Require(name, JsonValueKind.Object, "an object"));

    public int Count(string name) =>
        Require(name, JsonValueKind.Number, "a count").TryGetInt32(out int count) && count >= 0
            ? count
            : throw Wrong(name, "a count");

    /// <summary>The objects of a list that may be absent.</summary>
    public Message[] Parts(string name) => Has(name) ? [.. Items(name).Select(item => new Message(item))] : [];

    public string?[] Texts(string name) =>
        [
            .. Items(name)
                .Select(item =>
                    item.ValueKind is JsonValueKind.String or JsonValueKind.Null
                        ? Decode(item, name)
                        : throw Wrong(name, "a list of texts")
                ),
        ];

    public double[] Numbers(string name) =>
        PackedNumbers.Unpack(Text(name)) ?? throw Wrong(name, "little-endian doubles in base64");

    private static string? Decode(JsonElement text, string name)
    {
        try
        {
            return text.GetString();
        }
        catch (InvalidOperationException)
        {
            throw NotUnicode($"{Wording.Shorten(text.GetRawText())} in the request's \"{name}\"");
        }
    }

    private static IpsException NotUnicode(string what) =>
        new($"The text {what} is not Unicode: it has half of a surrogate pair. Read it again with its own encoding.");

    private static IpsException Wrong(string name, string wanted) =>
        new($"The request needs \"{name}\" to be {wanted}.");

    private JsonElement.ArrayEnumerator Items(string name) =>
        Require(name, JsonValueKind.Array, "a list").EnumerateArray();

    private JsonElement Require(string name, JsonValueKind kind, string wanted) =>
        Find(name) is { } found && found.ValueKind == kind ? found : throw Wrong(name, wanted);

    private JsonElement? Find(string name)
    {
        try
        {
            return
                element.ValueKind == JsonValueKind.Object
                && element.TryGetProperty(name, out JsonElement found)
                && found.ValueKind != JsonValueKind.Null
                ? found
                : null;
        }
        catch (InvalidOperationException)
        {
            throw NotUnicode("that names a field of the request");
        }
    }
}
