namespace Ips.Runtime.Data;

/// <summary>SAS's two ways to compress a row. Each must fill the row exactly.</summary>
internal ref struct SasCompression
{
    private readonly Span<byte> row;
    private ReadOnlySpan<byte> packed;
    private int filled;

    private SasCompression(ReadOnlySpan<byte> packed, Span<byte> row)
    {
        this.packed = packed;
        this.row = row;
    }

    public delegate void Method(ReadOnlySpan<byte> packed, Span<byte> row);

    public static Method Named(string name) =>
        name switch
        {
            "SASYZCRL" => (packed, row) => new SasCompression(packed, row).RunLengths(),
            "SASYZCR2" => (packed, row) => new SasCompression(packed, row).Ross(),
            _ => throw new IpsException(
                "It is a SAS data set that is encrypted, or compressed by a method that ips does not know. "
                    + "In SAS, copy it with the options encrypt=no and compress=no."
            ),
        };

    private static InvalidDataException Mismatch() => new("A compressed row does not unpack to the length of a row.");

    /// <summary>COMPRESS=CHAR. A byte's upper half is a command, and its lower half starts a count.</summary>
    private void RunLengths()
    {
        while (!packed.IsEmpty)
        {
            (int command, int count) = Math.DivRem((int)Next(), 16);
            switch (command)
            {
                case 0 or 1:
                    Copy(64 + (4096 * command) + (256 * count) + Next());
                    break;
                case 2:
                    Copy(96 + count);
                    break;
                case 4:
                    Extend(18 + (256 * count) + Next()).Fill(Next());
                    break;
                case >= 5 and <= 7:
                    Extend(17 + (256 * count) + Next()).Fill("@ \0"u8[command - 5]);
                    break;
                case >= 8 and <= 11:
                    Copy(1 + (16 * (command - 8)) + count);
                    break;
                case 12:
                    Extend(3 + count).Fill(Next());
                    break;
                case >= 13:
                    Extend(2 + count).Fill("@ \0"u8[command - 13]);
                    break;
                default:
                    throw new InvalidDataException("A compressed row has an unknown command.");
            }
        }

        RequireFull();
    }

    /// <summary>
    /// COMPRESS=BINARY, or Ross Data Compression. Sixteen bits say which of the next items are commands, and not bytes.
    /// </summary>
    private void Ross()
    {
        while (!packed.IsEmpty)
        {
            int commands = (Next() << 8) | Next();
            for (int bit = 0x8000; bit > 0 && !packed.IsEmpty; bit >>= 1)
            {
                if ((commands & bit) == 0)
                {
                    Extend(1)[0] = Next();
                }
                else
                {
                    RossCommand();
                }
            }
        }

        RequireFull();
    }

    private void RossCommand()
    {
        (int command, int count) = Math.DivRem((int)Next(), 16);
        if (command <= 1)
        {
            Extend(command == 0 ? 3 + count : 19 + count + (16 * Next())).Fill(Next());
            return;
        }

        int from = filled - (3 + count + (16 * Next()));
        Span<byte> repeat = from >= 0 ? Extend(command == 2 ? 16 + Next() : command) : throw Mismatch();

        // A byte at a time, since the pattern may run into its own copy.
        for (int i = 0; i < repeat.Length; i++)
        {
            repeat[i] = row[from + i];
        }
    }

    private byte Next()
    {
        byte next = packed.IsEmpty ? throw Mismatch() : packed[0];
        packed = packed[1..];
        return next;
    }

    private void Copy(int count)
    {
        (count <= packed.Length ? packed[..count] : throw Mismatch()).CopyTo(Extend(count));
        packed = packed[count..];
    }

    private Span<byte> Extend(int count)
    {
        filled += count <= row.Length - filled ? count : throw Mismatch();
        return row.Slice(filled - count, count);
    }

    private readonly void RequireFull()
    {
        if (filled != row.Length)
        {
            throw Mismatch();
        }
    }
}
