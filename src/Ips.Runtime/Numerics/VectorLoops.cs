using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ips.Runtime.Numerics;

/// <summary>The inner loops of the n × n work, on one thread, for one vector width.</summary>
internal abstract class VectorLoops
{
    /// <summary>The doubles that <see cref="AddTriangles"/> may read and write past the last point.</summary>
    public const int Padding = 8;

    /// <summary>128 bits is the portable fallback: NEON on Arm, SSE on old x86, and software elsewhere.</summary>
    public static VectorLoops Widest { get; } =
        OfWidth(
            Avx512F.IsSupported ? 512
            : Vector256.IsHardwareAccelerated ? 256
            : 128
        );

    public abstract int Bits { get; }

    public static VectorLoops OfWidth(int bits) =>
        bits switch
        {
            512 => new VectorLoops<Lanes512>(),
            256 => new VectorLoops<Lanes256>(),
            _ => new VectorLoops<Lanes128>(),
        };

    /// <summary>result += left × right, or left × right' when <paramref name="transposed"/>.</summary>
    public abstract void AddProduct(Matrix left, Matrix right, Matrix result, bool transposed = false);

    /// <summary>result += left' × right.</summary>
    public abstract void AddCross(Matrix left, Matrix right, Matrix result);

    /// <summary>Replaces each value, which is at most about 0, by its exponential.</summary>
    public abstract void Exp(Span<double> values);

    /// <summary>
    /// For points i &lt; j and every later point r, adds each angle of the triangle, times its corner's mass, to the
    /// sum of the opposite side.
    /// </summary>
    public abstract void AddTriangles(TriangleCorner i, TriangleCorner j, double[] mass);
}

/// <summary>
/// A point's squared and inverse distances to every point, and its sums of angles. The arrays are padded with zeros.
/// </summary>
internal sealed record TriangleCorner(int Index, double[] Squared, double[] Inverse, double[] Angles);

internal sealed class VectorLoops<T> : VectorLoops
    where T : struct, ILanes<T>
{
    public override int Bits => 64 * T.Count;

    public override void AddProduct(Matrix left, Matrix right, Matrix result, bool transposed = false) =>
        ProductLoops<T>.AddProduct(left, right, result, transposed);

    public override void AddCross(Matrix left, Matrix right, Matrix result) =>
        ProductLoops<T>.AddCross(left, right, result);

    public override void Exp(Span<double> values) => FunctionLoops<T>.Exp(values);

    public override void AddTriangles(TriangleCorner i, TriangleCorner j, double[] mass) =>
        FunctionLoops<T>.AddTriangles(i, j, mass);
}
