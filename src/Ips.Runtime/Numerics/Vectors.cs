namespace Ips.Runtime.Numerics;

/// <summary>Plain loops over one column.</summary>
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

    public static int[] Indices(int length)
    {
        int[] indices = new int[length];
        for (int i = 0; i < length; i++)
        {
            indices[i] = i;
        }

        return indices;
    }

    public static int[] Where(int length, Func<int, bool> condition)
    {
        List<int> found = [];
        for (int i = 0; i < length; i++)
        {
            if (condition(i))
            {
                found.Add(i);
            }
        }

        return [.. found];
    }

    public static T[] Take<T>(T[] values, int[] indices) => Array.ConvertAll(indices, i => values[i]);

    public static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> values) => Math.Sqrt(Dot(values, values));

    /// <summary>The element-wise product.</summary>
    public static double[] Times(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double[] product = GC.AllocateUninitializedArray<double>(a.Length);
        for (int i = 0; i < product.Length; i++)
        {
            product[i] = a[i] * b[i];
        }

        return product;
    }

    public static void Scale(Span<double> values, double factor)
    {
        foreach (ref double value in values)
        {
            value *= factor;
        }
    }

    public static void AddTo(Span<double> target, ReadOnlySpan<double> values, double factor)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] += factor * values[i];
        }
    }

    /// <summary>The indices that sort the values.</summary>
    public static int[] Order(ReadOnlySpan<double> values)
    {
        int[] order = Indices(values.Length);
        Array.Sort(values.ToArray(), order);
        return order;
    }
}
