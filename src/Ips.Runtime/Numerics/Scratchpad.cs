using System.Buffers;

namespace Ips.Runtime.Numerics;

/// <summary>
/// Matrices of one shape, borrowed for a moment and not cleared. On small samples, allocating them anew would cost more
/// than the work.
/// </summary>
internal sealed class Scratchpad(int count, int rows, int columns) : IDisposable
{
    public Matrix[] Matrices { get; } =
        Array.ConvertAll(new Matrix[count], _ =>
            Matrix.Over(ArrayPool<double>.Shared.Rent(rows * columns), rows, columns)
        );

    public void Dispose() => Array.ForEach(Matrices, matrix => ArrayPool<double>.Shared.Return(matrix.Data));
}
