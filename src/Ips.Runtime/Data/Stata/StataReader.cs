namespace Ips.Runtime.Data;

/// <summary>
/// Reads .dta formats 113 to 119, following Stata's <c>help dta</c>. The later formats hold the same sections, with
/// tags around them.
/// </summary>
internal sealed class StataReader
{
    private const int LongText = 32768,
        Double = 65526,
        Float = 65527,
        Long = 65528,
        Int = 65529,
        Byte = 65530;

    private const int FirstMissingLong = 2_147_483_621;

    private readonly StataBytes file;
    private readonly int format;

    private StataReader(ReadRequest request)
    {
        file = new StataBytes(request.Bytes, request.Options.Encoding is { } name ? TextDecoding.Named(name) : null);
        format =
            !file.At("<stata_dta><header><release>") ? (int)file.Unsigned(1)
            : int.TryParse(file.Take(3), out int release) ? release
            : 0;
        if (format is < 113 or 116 or > 119 || Tagged != (request.Bytes[0] == '<'))
        {
            throw new IpsException(
                $"It is in Stata's format {format}, and ips reads 113 to 119. "
                    + "In Stata, write it with saveold, version(14)."
            );
        }
    }

    private bool Tagged => format >= 117;

    private int NameSize => format >= 118 ? 129 : 33;

    public static bool Recognises(byte[] bytes) =>
        bytes.AsSpan().StartsWith("<stata_dta>"u8) || bytes is [>= 102 and <= 115, 1 or 2, 1, ..];

    public static RawTable Read(ReadRequest request) => new StataReader(request).ReadAll(request.Cancellation);

    private static int Size(int type) =>
        type switch
        {
            >= 1 and <= 2045 => type,
            LongText or Double => 8,
            Float or Long => 4,
            Int => 2,
            Byte => 1,
            _ => throw new InvalidDataException($"A column has the unknown type {type}."),
        };

    private RawTable ReadAll(CancellationToken cancellation)
    {
        (int count, long rows) = Header();
        int[] types = Section("variable_types", count, ColumnType);
        string[] names = Section("varnames", count, () => file.Text(NameSize));
        Section("sortlist", count + 1, () => file.Unsigned(format == 119 ? 4 : 2));
        string[] displays = Section("formats", count, () => file.Text(
                format == 113 ? 12
                : format >= 118 ? 57
                : 49
            ));
        string[] labelNames = Section("value_label_names", count, () => file.Text(NameSize));
        string[] titles = Section("variable_labels", count, () => file.Text(format >= 118 ? 321 : 81).Trim());
        SkipCharacteristics();

        long width = types.Sum(type => (long)Size(type));
        Tag("<data>");
        int start = file.Position;
        file.Take(rows is >= 0 and <= int.MaxValue ? rows * width : -1);
        Tag("</data>");
        TableLimits.RequireShape(rows, count);
        Dictionary<(long, long), string> longTexts = LongTexts();
        Dictionary<string, Dictionary<double, string>> labels = ValueLabels();
        List<(string, Column)> columns = [];
        for (int j = 0; j < count; start += Size(types[j++]))
        {
            cancellation.ThrowIfCancellationRequested();
            int type = types[j];
            T At<T>(int row, Func<T> read)
            {
                file.Position = start + (int)(row * width);
                return read();
            }

            T[] Cells<T>(Func<T> read) => [.. Enumerable.Range(0, (int)rows).Select(row => At(row, read))];
            Column column = type switch
            {
                LongText => LongTextColumn(Cells, longTexts),
                < LongText => new TextColumn(Cells(() => file.Text(type) is { Length: > 0 } text ? text : null)),
                _ => StataDates.Apply(
                    new NumberColumn(Cells(() => Number(type))) { Labels = labels.GetValueOrDefault(labelNames[j]) },
                    displays[j]
                ),
            };
            columns.Add((names[j], column with { Title = titles[j].Length > 0 ? titles[j] : null }));
        }

        return new RawTable((int)rows, columns, $"Stata format {format}");
    }

    private (int Count, long Rows) Header()
    {
        Tag("</release><byteorder>");
        file.BigEndian = Tagged ? !file.At("LSF") && file.At("MSF") : file.Take(3)[0] == 1;
        Tag("</byteorder><K>");
        long count = file.Unsigned(format == 119 ? 4 : 2);
        Tag("</K><N>");
        long rows = file.Unsigned(format >= 118 ? 8 : 4);
        Tag("</N><label>");
        file.Take(Tagged ? file.Unsigned(format >= 118 ? 2 : 1) : 81);
        Tag("</label><timestamp>");
        file.Take(Tagged ? file.Unsigned(1) : 18);
        Tag("</timestamp></header><map>");
        file.Take(Tagged ? 14 * 8 : 0);
        Tag("</map>");
        TableLimits.RequireShape(0, count);
        return ((int)count, rows);
    }

    /// <summary>
    /// A text's length, or one of the later formats' codes. The earlier ones number the same types from 251, in
    /// reverse.
    /// </summary>
    private int ColumnType()
    {
        int code = (int)file.Unsigned(Tagged ? 2 : 1);
        return Tagged || code <= 250 ? code : Byte + 251 - code;
    }

    private void Tag(string tag)
    {
        if (Tagged && !file.At(tag))
        {
            throw new InvalidDataException($"The tag {tag} is not where it should be.");
        }
    }

    private T[] Section<T>(string name, int count, Func<T> read)
    {
        Tag($"<{name}>");
        T[] items = [.. Enumerable.Range(0, count).Select(_ => read())];
        Tag($"</{name}>");
        return items;
    }

    private void SkipCharacteristics()
    {
        Tag("<characteristics>");
        while (Tagged ? file.At("<ch>") : file.Unsigned(1) != 0)
        {
            file.Take(file.Unsigned(4));
            Tag("</ch>");
        }

        file.Take(Tagged ? 0 : 4);
        Tag("</characteristics>");
    }

    private Dictionary<(long, long), string> LongTexts()
    {
        Dictionary<(long, long), string> texts = new() { [(0, 0)] = "" };
        Tag("<strls>");
        while (Tagged && file.At("GSO"))
        {
            (long, long) key = (file.Unsigned(4), file.Unsigned(format == 117 ? 4 : 8));
            file.Take(1);
            texts[key] = file.Text(file.Unsigned(4));
        }

        Tag("</strls>");
        return texts;
    }

    private Dictionary<string, Dictionary<double, string>> ValueLabels()
    {
        Dictionary<string, Dictionary<double, string>> sets = [];
        Tag("<value_labels>");
        while (Tagged ? file.At("<lbl>") : file.Remaining > 0)
        {
            file.Take(4);
            string name = file.Text(NameSize);
            file.Take(3);
            (long count, long length) = (file.Unsigned(4), file.Unsigned(4));
            int entries =
                count <= file.Remaining / 8
                    ? (int)count
                    : throw new InvalidDataException("Its value labels are longer than the file.");
            long[] offsets = [.. Enumerable.Range(0, entries).Select(_ => file.Unsigned(4))],
                codes = [.. offsets.Select(_ => file.Signed(4))];
            ReadOnlySpan<byte> text = file.Take(length);
            Dictionary<double, string> labels = [];
            for (int i = 0; i < entries; i++)
            {
                labels[codes[i]] =
                    offsets[i] < length
                        ? file.Decode(text[(int)offsets[i]..])
                        : throw new InvalidDataException("A value label lies outside its table.");
            }

            // A missing code is never a level, so its label cannot clash with another's. An empty label names nothing.
            sets[name] = labels.Where(pair => pair.Key < FirstMissingLong && pair.Value.Length > 0).ToDictionary();
            Tag("</lbl>");
        }

        Tag("</value_labels></stata_dta>");
        return sets;
    }

    /// <summary>Each type's top values are its missing codes: . and .a to .z.</summary>
    private double Number(int type)
    {
        long bits = file.Signed(Size(type));
        (double value, double missing) = type switch
        {
            Double => (BitConverter.Int64BitsToDouble(bits), Math.ScaleB(1, 1023)),
            Float => (BitConverter.Int32BitsToSingle((int)bits), Math.ScaleB(1, 127)),
            _ => (
                bits,
                type == Long ? FirstMissingLong
                : type == Int ? 32_741
                : 101
            ),
        };
        double number = value < missing ? value : double.NaN;
        return type == Float ? Decimals.Widen((float)number) : number;
    }

    /// <summary>A cell's eight bytes hold the column and row under which its text is stored.</summary>
    private TextColumn LongTextColumn(Func<Func<string?>, string?[]> cells, Dictionary<(long, long), string> texts)
    {
        // The bytes that hold the column. Format 119 has three, but haven writes two, as in 118.
        int[] layouts = format switch
        {
            117 => [4],
            118 => [2],
            _ => [3, 2],
        };
        foreach (int size in layouts)
        {
            string?[] found = cells(() => texts.GetValueOrDefault((file.Unsigned(size), file.Unsigned(8 - size))));
            if (!found.Contains(null))
            {
                return new TextColumn(Array.ConvertAll(found, text => text is "" ? null : text));
            }
        }

        throw new InvalidDataException("A long text is missing.");
    }
}
