namespace Ips.Runtime.Numerics;

/// <summary>Matrices in the form that a host gets.</summary>
internal static class MatrixCopies
{
    public static double[,] ToArray(this Matrix matrix)
    {
        double[,] copy = new double[matrix.Rows, matrix.Columns];
        for (int i = 0; i < matrix.Rows; i++)
        {
            for (int j = 0; j < matrix.Columns; j++)
            {
                copy[i, j] = matrix[i, j];
            }
        }

        return copy;
    }
}
