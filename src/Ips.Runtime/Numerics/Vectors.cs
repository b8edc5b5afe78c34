using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ips.Runtime.Numerics;

/// <summary>
/// Loops over one column. They take numbers in pairs, which every processor can, and which is compiled ahead of time.
/// </summary>
internal static class Vectors
{
    public static double[] Build(int length, Func<int, double> element)
    {
        double[] values = GC.AllocateUninitializedArray<double>(length);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = element(i);
        }

        return values;
    }

    public static double[] Filled(int length, double value)
    {
        double[] values = GC.AllocateUninitializedArray<double>(length);
        Array.Fill(values, value);
        return values;
    }

    public static int[] Indices(int length, int first = 0)
    {
        int[] indices = new int[length];
        for (int i = 0; i < length; i++)
        {
            indices[i] = first + i;
        }

        return indices;
    }

    public static int[] Where(int length, Func<int, bool> condition)
    {
        int[] found = [];
        int count = 0;
        for (int i = 0; i < length; i++)
        {
            if (condition(i))
            {
                // Room for all the rest, since growing by steps would copy a million rows many times.
                found = count == 0 ? GC.AllocateUninitializedArray<int>(length - i) : found;
                found[count++] = i;
            }
        }

        return count == found.Length ? found : found[..count];
    }

    /// <summary>The rows that have each label from 0 up. A row with a negative label is in none.</summary>
    public static int[][] RowsOfEach(int[] labels, int count)
    {
        int[] sizes = new int[count];
        foreach (int label in labels)
        {
            if (label >= 0)
            {
                sizes[label]++;
            }
        }

        int[][] rows = Array.ConvertAll(sizes, size => new int[size]);
        for (int row = labels.Length - 1; row >= 0; row--)
        {
            if (labels[row] is >= 0 and int label)
            {
                rows[label][--sizes[label]] = row;
            }
        }

        return rows;
    }

    /// <summary>With no indices, all the values.</summary>
    public static T[] On<T>(T[] values, int[]? indices) => indices is null ? values : Take(values, indices);

    public static T[] Take<T>(T[] values, int[] indices)
    {
        T[] taken = GC.AllocateUninitializedArray<T>(indices.Length);
        for (int i = 0; i < taken.Length; i++)
        {
            taken[i] = values[indices[i]];
        }

        return taken;
    }

    public static double Sum(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector128<double>> pairs = Pairs(values);
        Vector128<double> even = default,
            odd = default;
        for (int i = 1; i < pairs.Length; i += 2)
        {
            even += pairs[i - 1];
            odd += pairs[i];
        }

        double sum = Vector128.Sum(even + odd);
        foreach (double value in values[(values.Length / 4 * 4)..])
        {
            sum += value;
        }

        return sum;
    }

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector128<double>> x = Pairs(a),
            y = Pairs(b)[..x.Length];
        Vector128<double> even = default,
            odd = default;
        for (int i = 1; i < x.Length; i += 2)
        {
            even += x[i - 1] * y[i - 1];
            odd += x[i] * y[i];
        }

        double sum = Vector128.Sum(even + odd);
        for (int i = a.Length / 4 * 4; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> values)
    {
        double squares = Dot(values, values);
        if (!(squares < 1e-280) || Largest(values) is not (> 1e-305 and var largest))
        {
            return Math.Sqrt(squares);
        }

        // The squares of such small numbers underflow.
        double[] scaled = values.ToArray();
        Scale(scaled, 1 / largest);
        return largest * Math.Sqrt(Dot(scaled, scaled));
    }

    /// <summary>
    /// The inverse of taking some rows: each value in its row, and <paramref name="elsewhere"/> in the others.
    /// </summary>
    public static T[] Spread<T>(T[] values, int[] rows, int length, T elsewhere = default)
        where T : struct
    {
        if (rows.Length == length)
        {
            return values;
        }

        var all = new T[length];
        Array.Fill(all, elsewhere);
        for (int i = 0; i < rows.Length; i++)
        {
            all[rows[i]] = values[i];
        }

        return all;
    }

    /// <summary>The largest absolute value, or NaN if any is.</summary>
    public static double Largest(ReadOnlySpan<double> values)
    {
        Vector128<double> lanes = default;
        foreach (Vector128<double> pair in Pairs(values))
        {
            lanes = Vector128.Max(lanes, Vector128.Abs(pair));
        }

        double largest = Math.Max(Math.Max(lanes[0], lanes[1]), values.Length % 2 == 1 ? Math.Abs(values[^1]) : 0);

        return largest;
    }

    /// <summary>The element-wise product.</summary>
    public static double[] Times(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double[] product = GC.AllocateUninitializedArray<double>(a.Length);
        Multiply(a, b, product);
        return product;
    }

    /// <summary>Writes the element-wise product, which may replace either factor.</summary>
    public static void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> product)
    {
        Span<Vector128<double>> to = Pairs(product);
        ReadOnlySpan<Vector128<double>> x = Pairs(a)[..to.Length],
            y = Pairs(b)[..to.Length];
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = x[i] * y[i];
        }

        for (int i = 2 * to.Length; i < product.Length; i++)
        {
            product[i] = a[i] * b[i];
        }
    }

    /// <summary>Adds the element-wise product.</summary>
    public static void AddProducts(Span<double> target, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Span<Vector128<double>> to = Pairs(target);
        ReadOnlySpan<Vector128<double>> x = Pairs(a)[..to.Length],
            y = Pairs(b)[..to.Length];
        for (int i = 0; i < to.Length; i++)
        {
            to[i] += x[i] * y[i];
        }

        for (int i = 2 * to.Length; i < target.Length; i++)
        {
            target[i] += a[i] * b[i];
        }
    }

    public static double[] Scaled(ReadOnlySpan<double> values, double factor)
    {
        double[] scaled = GC.AllocateUninitializedArray<double>(values.Length);
        Span<Vector128<double>> to = Pairs(scaled.AsSpan());
        ReadOnlySpan<Vector128<double>> from = Pairs(values)[..to.Length];
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = from[i] * factor;
        }

        if (values.Length % 2 == 1)
        {
            scaled[^1] = values[^1] * factor;
        }

        return scaled;
    }

    public static void Scale(Span<double> values, double factor)
    {
        foreach (ref Vector128<double> pair in Pairs(values))
        {
            pair *= factor;
        }

        if (values.Length % 2 == 1)
        {
            values[^1] *= factor;
        }
    }

    public static double[] Shifted(ReadOnlySpan<double> values, double by)
    {
        double[] shifted = values.ToArray();
        Shift(shifted, by);
        return shifted;
    }

    public static void Shift(Span<double> values, double by)
    {
        foreach (ref Vector128<double> pair in Pairs(values))
        {
            pair += Vector128.Create(by);
        }

        if (values.Length % 2 == 1)
        {
            values[^1] += by;
        }
    }

    public static void AddTo(Span<double> target, ReadOnlySpan<double> values, double factor)
    {
        Span<Vector128<double>> to = Pairs(target);
        ReadOnlySpan<Vector128<double>> from = Pairs(values)[..to.Length];
        for (int i = 0; i < to.Length; i++)
        {
            to[i] += from[i] * factor;
        }

        for (int i = 2 * to.Length; i < target.Length; i++)
        {
            target[i] += factor * values[i];
        }
    }

    public static void Widen(ReadOnlySpan<float> values, Span<double> target)
    {
        ReadOnlySpan<Vector128<float>> fours = MemoryMarshal.Cast<float, Vector128<float>>(values);
        Span<Vector128<double>> to = Pairs(target);
        for (int i = 0; i < fours.Length; i++)
        {
            (to[2 * i], to[(2 * i) + 1]) = Vector128.Widen(fours[i]);
        }

        for (int i = 4 * fours.Length; i < values.Length; i++)
        {
            target[i] = values[i];
        }
    }

    /// <summary>The indices that sort the values.</summary>
    public static int[] Order(ReadOnlySpan<double> values)
    {
        int[] order = Indices(values.Length);
        Array.Sort(values.ToArray(), order);
        return order;
    }

    private static Span<Vector128<double>> Pairs(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector128<double>>(values);

    private static ReadOnlySpan<Vector128<double>> Pairs(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector128<double>>(values);
}
