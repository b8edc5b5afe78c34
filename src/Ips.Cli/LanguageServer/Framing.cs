using System.Buffers;
using System.Text;
using StreamJsonRpc;
using StreamJsonRpc.Protocol;

namespace Ips.Cli.LanguageServer;

/// <summary>
/// Messages, each after a header with its length. A malformed one gets an error, where StreamJsonRpc's own handler
/// would hang up. A broken header still ends the server, since nothing then says where the next message starts.
/// </summary>
internal sealed class Framing(Stream input, Stream output, IJsonRpcMessageFormatter formatter)
    : MessageHandlerBase(formatter)
{
    private const string LengthField = "Content-Length:";

    public override bool CanRead => true;

    public override bool CanWrite => true;

    protected override async ValueTask<JsonRpcMessage?> ReadCoreAsync(CancellationToken cancellationToken)
    {
        while (await Task.Run(ReadBody, cancellationToken) is { } body)
        {
            try
            {
                // The server asks nothing, so an answer can only be a stray.
                if (Formatter.Deserialize(new ReadOnlySequence<byte>(body)) is JsonRpcRequest request)
                {
                    return request.Method is null ? throw new InvalidDataException("It has no method.") : request;
                }
            }
            catch (Exception error)
            {
                // The formatter throws whatever the fault happens to provoke.
                await WriteAsync(Refusal(error), cancellationToken);
            }
        }

        return null;
    }

    protected override ValueTask WriteCoreAsync(JsonRpcMessage content, CancellationToken cancellationToken)
    {
        var body = new ArrayBufferWriter<byte>();
        Formatter.Serialize(body, content);
        byte[] whole = [.. Encoding.ASCII.GetBytes($"{LengthField} {body.WrittenCount}\r\n\r\n"), .. body.WrittenSpan];
        return output.WriteAsync(whole, cancellationToken);
    }

    protected override ValueTask FlushAsync(CancellationToken cancellationToken) =>
        new(output.FlushAsync(cancellationToken));

    private static JsonRpcError Refusal(Exception error) =>
        new()
        {
            RequestId = RequestId.Null,
            Error = new JsonRpcError.ErrorDetail
            {
                Code = JsonRpcErrorCode.ParseError,
                Message = $"This is not a JSON-RPC message. {error.Message}",
            },
        };

    /// <summary>Null at the end of the input.</summary>
    private byte[]? ReadBody()
    {
        int length = -1;
        string? line;
        while ((line = ReadLine()) is { Length: > 0 })
        {
            if (!line.Contains(':'))
            {
                break;
            }

            if (line.StartsWith(LengthField, StringComparison.OrdinalIgnoreCase))
            {
                length = int.TryParse(line[LengthField.Length..], out int stated) ? stated : -1;
            }
        }

        if (line is null)
        {
            return null;
        }

        if (length < 0 || line.Length > 0)
        {
            throw new InvalidDataException("Its header must give its Content-Length, and end with an empty line.");
        }

        byte[] body = new byte[length];
        input.ReadExactly(body);
        return body;
    }

    private string? ReadLine()
    {
        var line = new StringBuilder();
        for (int next; (next = input.ReadByte()) >= 0; line.Append((char)next))
        {
            if (next == '\n')
            {
                return line.ToString().TrimEnd('\r');
            }
        }

        return null;
    }
}
