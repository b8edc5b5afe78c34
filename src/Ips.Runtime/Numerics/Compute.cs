using System.Runtime.ExceptionServices;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Numerics;

/// <summary>
/// How work runs. Callers cut work into pieces that do not depend on the number of threads, so that results do not
/// either.
/// </summary>
internal sealed record Compute(int Threads, CancellationToken Cancellation)
{
    public VectorLoops Loops { get; init; } = VectorLoops.Widest;

    /// <summary>Hears what is being done, and the share of it that is finished (NaN when that is unknown).</summary>
    public Action<string, double>? Progress { get; init; }

    /// <summary>Hears, before it starts, of work that will take minutes.</summary>
    public Action<string>? Notice { get; init; }

    /// <summary>For one of many tasks that already run side by side.</summary>
    public Compute Serial => this with { Threads = 1, Progress = null, Notice = null };

    /// <summary>For work that outlives this call, and so keeps nothing of its progress or cancellation.</summary>
    public Compute Unwatched => new(Threads, default) { Loops = Loops };

    public Compute Within(string stage) =>
        this with
        {
            Progress = Progress is null ? null : (step, done) => Progress($"{stage}: {step}", done),
            Notice = Notice is null ? null : text => Notice($"{stage}: {text}"),
        };

    /// <summary>
    /// Says so if work of about these seconds of one core will take over a minute. Machines differ threefold.
    /// </summary>
    public void Expect(double seconds, string advice)
    {
        double minutes = seconds / Math.Sqrt(Threads) / 60;
        if (minutes > 1)
        {
            Notice?.Invoke(
                $"this may take {Wording.Count((long)Math.Ceiling(Math.Min(minutes, 1e9)), "minute")} or so. {advice}"
            );
        }
    }

    public void Report(string step, double done = double.NaN)
    {
        Cancellation.ThrowIfCancellationRequested();
        Progress?.Invoke(step, done);
    }

    public void For(int count, Action<int> body)
    {
        int next = -1;
        ExceptionDispatchInfo? failure = null;
        void Work(int worker)
        {
            try
            {
                for (int i; failure is null && (i = Interlocked.Increment(ref next)) < count; )
                {
                    Cancellation.ThrowIfCancellationRequested();
                    body(i);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }

        if (Threads == 1 || count <= 1)
        {
            Work(0);
        }
        else
        {
            Parallel.For(0, Math.Min(Threads, count), Work);
        }

        failure?.Throw();
    }

    /// <summary>Calls the body with the start and length of each piece of a range.</summary>
    public void Ranges(int length, int size, Action<int, int> body) =>
        For((int)(((long)length + size - 1) / size), piece =>
            body(piece * size, Math.Min(size, length - (piece * size)))
        );

    /// <summary>A loop over the columns of a matrix, shared between threads only when they are long.</summary>
    public void Columns(Matrix matrix, Action<int> body) =>
        (matrix.Rows < 8192 ? Serial : this).For(matrix.Columns, body);

    /// <summary>
    /// Adds up a matrix over the pieces of a range, in a fixed order. The body adds its piece to the matrix that it is
    /// given.
    /// </summary>
    public Matrix Sum(int length, int leastPiece, int rows, int columns, Action<int, int, Matrix> body)
    {
        int most = (int)Math.Clamp(16_000_000 / Math.Max((long)rows * columns, 1), 2, 64);
        int size = Math.Max(leastPiece, (length / most) + 1);
        var parts = new Matrix?[(length / size) + 1];
        Ranges(length, size, (first, count) => body(first, count, parts[first / size] = new Matrix(rows, columns)));
        return parts
            .Skip(1)
            .OfType<Matrix>()
            .Aggregate(parts[0] ?? new Matrix(rows, columns), (sum, part) => sum.Add(part));
    }
}
