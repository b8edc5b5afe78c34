using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>A block of consecutive points, from <paramref name="first"/>, with a row for each.</summary>
internal delegate void BlockAction(int first, Matrix block);

/// <summary>
/// A kernel K = A M A', where A has a row for each point and few columns, its features. A fit can then work with sums
/// of features, and need store nothing for each point. Blocks have <see cref="Blocks.Rows"/> points, and run side by
/// side.
/// </summary>
internal interface IFeatures
{
    /// <summary>A'x over a range of points. <paramref name="fill"/> writes each block of x.</summary>
    Matrix Project(int first, int count, int columns, BlockAction fill, Compute compute);

    /// <summary>M × sums or, when <paramref name="halved"/>, the same for the kernel of half the size.</summary>
    Matrix Mix(Matrix sums, bool halved, Compute compute);

    /// <summary>Hands over each block of A × coefficients, for a range of points.</summary>
    void Expand(int first, int count, Matrix coefficients, BlockAction use, Compute compute);
}
