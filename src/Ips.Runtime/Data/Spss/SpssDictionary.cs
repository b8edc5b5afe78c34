using Ips.Runtime.Numerics;

namespace Ips.Runtime.Data;

/// <summary>The records between an SPSS file's header and its rows.</summary>
internal sealed class SpssDictionary
{
    /// <summary>About what a value label takes in memory. Variables may share thousands of them in the file.</summary>
    private const int LabelBytes = 200;

    /// <summary>The record of each slot in a row.</summary>
    private readonly List<SpssVariable> slots = [];
    private readonly SpssExtensions extensions = new();
    private long labelCount;

    /// <summary>Leaves the cursor at the rows.</summary>
    public SpssDictionary(BinaryCursor file)
    {
        for (int type = file.Signed(); type != 999; type = file.Signed())
        {
            switch (type)
            {
                case 2:
                    slots.Add(new SpssVariable(file, slots.Count));
                    break;
                case 3:
                    ReadLabels(file);
                    break;
                case 6:
                    file.Take(80L * file.Size(4));
                    break;
                case 7:
                    extensions.Add(file.Signed(), file.Take((long)file.Size(4) * file.Size(4)));
                    break;
                default:
                    throw new InvalidDataException($"Its dictionary has a record of the unknown type {type}.");
            }
        }

        file.Take(4);
        Variables = extensions.Apply(Whole());
    }

    public IReadOnlyList<SpssVariable> Variables { get; }

    public int SlotCount => slots.Count;

    public SpssExtensions Extensions => extensions;

    /// <summary>A record of values and labels, and then one of the slots that have them.</summary>
    private void ReadLabels(BinaryCursor file)
    {
        List<(BinaryView Value, BinaryView Label)> labels = [];
        for (int left = file.Size(4); left > 0; left--)
        {
            labels.Add((file.Take(8), file.Take(file.Size(1))));
            file.Take(-(labels[^1].Label.Length + 1) & 7);
        }

        if (file.Signed() != 4)
        {
            throw new InvalidDataException("Some value labels belong to no variable.");
        }

        for (int left = file.Size(4); left > 0; left--)
        {
            SpssVariable variable = slots.ElementAtOrDefault(file.Size(4) - 1)
                ?? throw new InvalidDataException("Some value labels belong to no variable.");
            variable.LabelSets.Add(labels);
            labelCount += labels.Count;
        }

        MemoryBudget.Require(
            (double)LabelBytes * labelCount,
            "Its value labels",
            "Export only the columns that the study needs."
        );
    }

    /// <summary>The variables, without the records that only hold a place for more of a text.</summary>
    private List<SpssVariable> Whole()
    {
        List<SpssVariable> variables = [.. slots.Where(slot => slot.Width >= 0)];
        TableLimits.RequireShape(0, variables.Count);
        int next = 0;
        foreach (SpssVariable variable in variables)
        {
            next = variable.Slot == next ? next + variable.Slots : int.MinValue;
        }

        return next == slots.Count && next > 0
            ? variables
            : throw new InvalidDataException("Its variables do not fill its rows.");
    }
}
