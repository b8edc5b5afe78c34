using System.Buffers;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Events;

/// <summary>
/// Sums over rows that each cover a run of steps, first ≤ k &lt; end. Steps form a block while some row covers each
/// neighbouring two, so a new stratum or an empty risk set starts a new block. No running sum crosses blocks.
/// </summary>
internal sealed class Spans
{
    private readonly int[] first,
        end;
    private readonly bool[] startsBlock;

    /// <summary>The rows that join a block after its first step. Only they are ever subtracted from a sum.</summary>
    private readonly int[] late;

    public Spans(int[] first, int[] end, int steps)
    {
        (this.first, this.end) = (first, end);

        // The earliest step of the rows whose last step is k.
        int[] earliest = new int[steps];
        Array.Fill(earliest, steps);
        for (int i = 0; i < first.Length; i++)
        {
            if (first[i] < end[i])
            {
                earliest[end[i] - 1] = Math.Min(earliest[end[i] - 1], first[i]);
            }
        }

        startsBlock = new bool[steps];
        for (int k = steps - 1, reach = steps; k >= 0; k--)
        {
            reach = Math.Min(reach, earliest[k]);
            startsBlock[k] = reach >= k;
        }

        late = Vectors.Where(first.Length, i => first[i] < end[i] && !startsBlock[first[i]]);
    }

    /// <summary>Each row's block, numbered from 0, or −1 if it covers no step.</summary>
    public int[] Blocks()
    {
        int[] ofStep = new int[startsBlock.Length],
            ofRow = new int[first.Length];
        for (int k = 0, block = -1; k < ofStep.Length; k++)
        {
            ofStep[k] = block += startsBlock[k] ? 1 : 0;
        }

        for (int i = 0; i < ofRow.Length; i++)
        {
            ofRow[i] = first[i] < end[i] ? ofStep[end[i] - 1] : -1;
        }

        return ofRow;
    }

    /// <summary>For each step, the sum of a value over the rows that cover it.</summary>
    public void SumOverRows(ReadOnlySpan<double> ofRows, Span<double> sums)
    {
        // Going back in time, a row joins the sum at its last step and leaves it before its first.
        Tally[] changes = ArrayPool<Tally>.Shared.Rent(sums.Length);
        Array.Clear(changes, 0, sums.Length);
        for (int i = 0; i < ofRows.Length; i++)
        {
            if (first[i] < end[i])
            {
                changes[end[i] - 1].Add(ofRows[i]);
            }
        }

        foreach (int i in late)
        {
            changes[first[i] - 1].Add(-ofRows[i]);
        }

        Tally sum = default;
        for (int k = sums.Length - 1; k >= 0; k--)
        {
            sum.Add(changes[k]);
            sums[k] = sum.Value;
            if (startsBlock[k])
            {
                sum = default;
            }
        }

        ArrayPool<Tally>.Shared.Return(changes);
    }

    /// <summary>For each row, the sum of a value over the steps that it covers.</summary>
    public void SumOverSteps(ReadOnlySpan<double> ofSteps, Span<double> sums)
    {
        Tally[] upTo = ArrayPool<Tally>.Shared.Rent(ofSteps.Length);
        Tally sum = default;
        for (int k = 0; k < ofSteps.Length; k++)
        {
            if (startsBlock[k])
            {
                sum = default;
            }

            sum.Add(ofSteps[k]);
            upTo[k] = sum;
        }

        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = first[i] < end[i] ? upTo[end[i] - 1].Value : 0;
        }

        foreach (int i in late)
        {
            sums[i] = upTo[end[i] - 1].Less(upTo[first[i] - 1]);
        }

        ArrayPool<Tally>.Shared.Return(upTo);
    }
}
