using System.Runtime.CompilerServices;

namespace Ips.Runtime.Numerics;

/// <summary>
/// The exponential and the arc sine as Chebyshev fits that stay in registers. Even and odd powers are separate chains,
/// which halves the latency.
/// </summary>
internal static unsafe class FunctionLoops<T>
    where T : struct, ILanes<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Exp(Span<double> values)
    {
        fixed (double* data = values)
        {
            unchecked
            {
                int i = 0;
                for (; i + T.Count <= values.Length; i += T.Count)
                {
                    T.Store(Exp(T.Load(data + i)), data + i);
                }

                for (; i < values.Length; i++)
                {
                    data[i] = Math.Exp(data[i]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddTriangles(TriangleCorner i, TriangleCorner j, double[] mass)
    {
        nint count = mass.Length - VectorLoops.Padding;
        T side = T.All(i.Squared[j.Index]),
            scale = T.All(0.5 * i.Inverse[j.Index]);
        T massI = T.All(mass[i.Index]),
            massJ = T.All(mass[j.Index]),
            opposite = default;
        fixed (
            double* squaredI = i.Squared,
                squaredJ = j.Squared,
                inverseI = i.Inverse,
                inverseJ = j.Inverse,
                sumI = i.Angles,
                sumJ = j.Angles,
                masses = mass
        )
        {
            unchecked
            {
                for (nint r = j.Index + 1; r < count; r += T.Count)
                {
                    // The law of cosines gives two angles, each as π/2 less an arc sine. The third is what they leave
                    // of π.
                    T difference = T.Load(squaredI + r) - T.Load(squaredJ + r);
                    T atI = ArcSine((side + difference) * (scale * T.Load(inverseI + r)));
                    T atJ = ArcSine((side - difference) * (scale * T.Load(inverseJ + r)));
                    T.Store(T.MultiplyAdd(T.All(Math.PI / 2) - atI, massI, T.Load(sumJ + r)), sumJ + r);
                    T.Store(T.MultiplyAdd(T.All(Math.PI / 2) - atJ, massJ, T.Load(sumI + r)), sumI + r);
                    opposite = T.MultiplyAdd(atI + atJ, T.Load(masses + r), opposite);
                }
            }
        }

        i.Angles[j.Index] += T.Sum(opposite);
    }

    /// <summary>Within an ulp or two, for x from −700 to 700. Below that it gives e^−700.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Exp(T x)
    {
        // Adding 1.5 × 2^52 rounds to a whole number, and leaves it in the low bits.
        const double Rounder = 6755399441055744;
        x = T.Max(x, T.All(-700));
        T bits = T.MultiplyAdd(x, T.All(1.4426950408889634), T.All(Rounder));
        T whole = bits - T.All(Rounder);
        T r = T.MultiplyAdd(
            whole,
            T.All(-1.90821492927058770002e-10),
            T.MultiplyAdd(whole, T.All(-6.93147180369123816490e-01), x)
        );
        T square = r * r;
        T even = Horner(
            square,
            T.All(2.763263963904103e-07),
            2.4801485482328494e-05,
            0.0013888888952314775,
            0.0416666666664881,
            0.5000000000000019,
            1
        );
        T odd = Horner(
            square,
            T.All(2.5110037605963777e-08),
            2.755724091857897e-06,
            0.00019841269890047113,
            0.008333333333319601,
            0.1666666666666668,
            1
        );
        return T.AddToExponent(T.MultiplyAdd(odd, r, even), bits);
    }

    /// <summary>Within 4e-13, from acos x = √(1 − x) P(x) on [0, 1]. Arguments past ±1 count as ±1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T ArcSine(T x)
    {
        T rest = T.Max(T.All(1) - T.Abs(x), default);
        T size = T.All(1) - rest;
        T square = size * size;
        T even = Horner(
            square,
            T.MultiplyAdd(square, T.All(-0.0004174203286128151), T.All(-0.00396423397890358)),
            -0.010735025037335854,
            -0.018531832155799736,
            -0.033678239047613384,
            -0.0890486140859884,
            -1.5707963267945688
        );
        T odd = Horner(
            square,
            T.MultiplyAdd(square, T.All(5.103925695797748e-05), T.All(0.0016097156100589153)),
            0.00720547913953897,
            0.014348627371147935,
            0.024348837801387163,
            0.05079259340300363,
            0.21460183647380845
        );
        return T.TimesSign(T.MultiplyAdd(T.Sqrt(rest), T.MultiplyAdd(odd, size, even), T.All(Math.PI / 2)), x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Horner(T x, T top, double a, double b, double c, double d, double e)
    {
        top = T.MultiplyAdd(top, x, T.All(a));
        top = T.MultiplyAdd(top, x, T.All(b));
        top = T.MultiplyAdd(top, x, T.All(c));
        top = T.MultiplyAdd(top, x, T.All(d));
        return T.MultiplyAdd(top, x, T.All(e));
    }
}
