using System.Runtime.CompilerServices;

namespace Ips.Runtime.Numerics;

/// <summary>
/// Matrix products in register tiles of twelve accumulators, which with their operands fill the sixteen registers of
/// AVX2.
/// </summary>
internal static unsafe class ProductLoops<T>
    where T : struct, ILanes<T>
{
    /// <summary>Rows taken at a time, so that a tile's four columns stay in the first-level cache.</summary>
    private const int CrossLength = 512;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProduct(Matrix left, Matrix right, Matrix result, bool transposed)
    {
        (int rightDepth, int columns) = transposed ? (right.Columns, right.Rows) : (right.Rows, right.Columns);
        Require(left.Columns == rightDepth && left.Rows == result.Rows && columns == result.Columns);
        (nint down, nint across) = transposed ? (right.Stride, 1) : (1, right.Stride);
        nint depth = left.Columns,
            rows = left.Rows,
            leftStride = left.Stride,
            resultStride = result.Stride;
        fixed (
            double* leftData = left.Data,
                rightData = right.Data,
                resultData = result.Data
        )
        {
            unchecked
            {
                double* a = leftData + left.Offset,
                    b = rightData + right.Offset,
                    c = resultData + result.Offset;
                nint i = 0;
                for (; i + (3 * T.Count) <= rows; i += 3 * T.Count)
                {
                    nint j = 0;
                    for (; j + 4 <= columns; j += 4)
                    {
                        ProductTile(
                            a + i,
                            leftStride,
                            b + (j * across),
                            down,
                            across,
                            depth,
                            c + (j * resultStride) + i,
                            resultStride
                        );
                    }

                    for (; j < columns; j++)
                    {
                        ProductStrip(a + i, leftStride, b + (j * across), down, depth, c + (j * resultStride) + i);
                    }
                }

                for (nint j = 0; j < columns && i < rows; j++)
                {
                    ProductEdge(a + i, leftStride, b + (j * across), down, depth, c + (j * resultStride) + i, rows - i);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddCross(Matrix left, Matrix right, Matrix result)
    {
        Require(left.Rows == right.Rows && left.Columns == result.Rows && right.Columns == result.Columns);
        nint leftStride = left.Stride,
            rightStride = right.Stride,
            resultStride = result.Stride;
        fixed (
            double* leftData = left.Data,
                rightData = right.Data,
                resultData = result.Data
        )
        {
            unchecked
            {
                // A thin right side stays in cache whole, and the left is then best read in long runs.
                int step = right.Columns < 3 ? 16 * CrossLength : CrossLength;
                for (int first = 0; first < left.Rows; first += step)
                {
                    double* a = leftData + left.Offset + first,
                        b = rightData + right.Offset + first,
                        c = resultData + result.Offset;
                    nint length = Math.Min(step, left.Rows - first),
                        i = 0;
                    for (; i + 4 <= left.Columns; i += 4)
                    {
                        nint j = 0;
                        for (; j + 3 <= right.Columns; j += 3)
                        {
                            CrossTile(
                                a + (i * leftStride),
                                leftStride,
                                b + (j * rightStride),
                                rightStride,
                                length,
                                c + (j * resultStride) + i,
                                resultStride
                            );
                        }

                        for (; j < right.Columns; j++)
                        {
                            CrossStrip(
                                a + (i * leftStride),
                                leftStride,
                                b + (j * rightStride),
                                length,
                                c + (j * resultStride) + i
                            );
                        }
                    }

                    for (; i < left.Columns; i++)
                    {
                        for (nint j = 0; j < right.Columns; j++)
                        {
                            c[(j * resultStride) + i] += Dot(a + (i * leftStride), b + (j * rightStride), length);
                        }
                    }
                }
            }
        }
    }

    private static void Require(bool shapesAgree)
    {
        if (!shapesAgree)
        {
            throw new ArgumentException("The matrices' shapes do not agree.");
        }
    }

    /// <summary>Three vectors of rows by four columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ProductTile(
        double* a,
        nint aStride,
        double* b,
        nint down,
        nint across,
        nint depth,
        double* c,
        nint cStride
    )
    {
        unchecked
        {
            T c00 = default,
                c10 = default,
                c20 = default,
                c01 = default,
                c11 = default,
                c21 = default;
            T c02 = default,
                c12 = default,
                c22 = default,
                c03 = default,
                c13 = default,
                c23 = default;
            for (nint second = 2 * across, third = 3 * across; depth > 0; depth--, a += aStride, b += down)
            {
                T a0 = T.Load(a),
                    a1 = T.Load(a + T.Count),
                    a2 = T.Load(a + (2 * T.Count));
                Accumulate(a0, a1, a2, T.All(b[0]), ref c00, ref c10, ref c20);
                Accumulate(a0, a1, a2, T.All(b[across]), ref c01, ref c11, ref c21);
                Accumulate(a0, a1, a2, T.All(b[second]), ref c02, ref c12, ref c22);
                Accumulate(a0, a1, a2, T.All(b[third]), ref c03, ref c13, ref c23);
            }

            AddTo(c, c00, c10, c20);
            AddTo(c + cStride, c01, c11, c21);
            AddTo(c + (2 * cStride), c02, c12, c22);
            AddTo(c + (3 * cStride), c03, c13, c23);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ProductStrip(double* a, nint aStride, double* b, nint down, nint depth, double* c)
    {
        unchecked
        {
            T c0 = default,
                c1 = default,
                c2 = default;
            for (; depth > 0; depth--, a += aStride, b += down)
            {
                Accumulate(
                    T.Load(a),
                    T.Load(a + T.Count),
                    T.Load(a + (2 * T.Count)),
                    T.All(*b),
                    ref c0,
                    ref c1,
                    ref c2
                );
            }

            AddTo(c, c0, c1, c2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ProductEdge(double* a, nint aStride, double* b, nint down, nint depth, double* c, nint rows)
    {
        unchecked
        {
            nint i = 0;
            for (; i + T.Count <= rows; i += T.Count)
            {
                // Two sums, so that each multiplication need not wait for the last.
                T even = T.Load(c + i),
                    odd = default;
                nint k = 0;
                for (; k + 2 <= depth; k += 2)
                {
                    even = T.MultiplyAdd(T.Load(a + (k * aStride) + i), T.All(b[k * down]), even);
                    odd = T.MultiplyAdd(T.Load(a + ((k + 1) * aStride) + i), T.All(b[(k + 1) * down]), odd);
                }

                T.Store(
                    (k < depth ? T.MultiplyAdd(T.Load(a + (k * aStride) + i), T.All(b[k * down]), even) : even) + odd,
                    c + i
                );
            }

            for (; i < rows; i++)
            {
                double sum = 0;
                for (nint k = 0; k < depth; k++)
                {
                    sum += a[(k * aStride) + i] * b[k * down];
                }

                c[i] += sum;
            }
        }
    }

    /// <summary>The dot products of four columns with three.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void CrossTile(
        double* a,
        nint aStride,
        double* b,
        nint bStride,
        nint length,
        double* c,
        nint cStride
    )
    {
        unchecked
        {
            T c00 = default,
                c01 = default,
                c02 = default,
                c10 = default,
                c11 = default,
                c12 = default;
            T c20 = default,
                c21 = default,
                c22 = default,
                c30 = default,
                c31 = default,
                c32 = default;
            double* a1 = a + aStride,
                a2 = a1 + aStride,
                a3 = a2 + aStride,
                b1 = b + bStride,
                b2 = b1 + bStride;
            nint i = 0;
            for (nint last = length - T.Count; i <= last; i += T.Count)
            {
                T x = T.Load(b + i),
                    y = T.Load(b1 + i),
                    z = T.Load(b2 + i);
                Accumulate(x, y, z, T.Load(a + i), ref c00, ref c01, ref c02);
                Accumulate(x, y, z, T.Load(a1 + i), ref c10, ref c11, ref c12);
                Accumulate(x, y, z, T.Load(a2 + i), ref c20, ref c21, ref c22);
                Accumulate(x, y, z, T.Load(a3 + i), ref c30, ref c31, ref c32);
            }

            AddSums(c, c00, c10, c20, c30);
            AddSums(c + cStride, c01, c11, c21, c31);
            AddSums(c + (2 * cStride), c02, c12, c22, c32);
            for (; i < length; i++)
            {
                for (nint j = 0; j < 3; j++)
                {
                    AddRow(a + i, aStride, b[(j * bStride) + i], c + (j * cStride));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void CrossStrip(double* a, nint aStride, double* b, nint length, double* c)
    {
        unchecked
        {
            T c0 = default,
                c1 = default,
                c2 = default,
                c3 = default;
            double* a1 = a + aStride,
                a2 = a1 + aStride,
                a3 = a2 + aStride;
            nint i = 0;
            for (; i + T.Count <= length; i += T.Count)
            {
                T x = T.Load(b + i);
                Accumulate(T.Load(a + i), T.Load(a1 + i), T.Load(a2 + i), x, ref c0, ref c1, ref c2);
                c3 = T.MultiplyAdd(T.Load(a3 + i), x, c3);
            }

            AddSums(c, c0, c1, c2, c3);
            for (; i < length; i++)
            {
                AddRow(a + i, aStride, b[i], c);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(double* a, double* b, nint length)
    {
        unchecked
        {
            T lanes = default;
            nint i = 0;
            for (; i + T.Count <= length; i += T.Count)
            {
                lanes = T.MultiplyAdd(T.Load(a + i), T.Load(b + i), lanes);
            }

            double sum = T.Sum(lanes);
            for (; i < length; i++)
            {
                sum += a[i] * b[i];
            }

            return sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(T x, T y, T z, T factor, ref T first, ref T second, ref T third)
    {
        first = T.MultiplyAdd(x, factor, first);
        second = T.MultiplyAdd(y, factor, second);
        third = T.MultiplyAdd(z, factor, third);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(double* c, T x, T y, T z)
    {
        unchecked
        {
            T.Store(T.Load(c) + x, c);
            T.Store(T.Load(c + T.Count) + y, c + T.Count);
            T.Store(T.Load(c + (2 * T.Count)) + z, c + (2 * T.Count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddSums(double* c, T w, T x, T y, T z)
    {
        unchecked
        {
            c[0] += T.Sum(w);
            c[1] += T.Sum(x);
            c[2] += T.Sum(y);
            c[3] += T.Sum(z);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow(double* a, nint aStride, double factor, double* c)
    {
        unchecked
        {
            for (nint k = 0; k < 4; k++)
            {
                c[k] += a[k * aStride] * factor;
            }
        }
    }
}
