using System.Numerics;

namespace Ips.Runtime.Numerics;

/// <summary>
/// xoshiro256**, seeded through SplitMix64. MathNet's generators take 32-bit seeds, which would collide among many
/// repetitions.
/// </summary>
internal sealed class RandomStream
{
    private ulong a,
        b,
        c,
        d;

    /// <summary>Streams that differ in seed, purpose or index are independent.</summary>
    public RandomStream(long seed, RandomPurpose purpose, long index = 0)
    {
        unchecked
        {
            ulong state = (ulong)seed;
            state = Mix(ref state) ^ (ulong)purpose;
            state = Mix(ref state) ^ (ulong)index;
            (a, b, c, d) = (Mix(ref state), Mix(ref state), Mix(ref state), Mix(ref state));
        }
    }

    /// <summary>Where the stream has got to. Setting an earlier position repeats the draws since then.</summary>
    public (ulong, ulong, ulong, ulong) Position
    {
        get => (a, b, c, d);
        set => (a, b, c, d) = value;
    }

    /// <summary>Strictly between 0 and 1.</summary>
    public double Uniform() => ((Next() >> 12) + 0.5) / (1UL << 52);

    public double Normal() => Descriptive.NormalQuantile(Uniform());

    public int Below(int bound) => (int)Math.BigMul(Next(), (ulong)bound, out _);

    /// <summary>Fisher and Yates's shuffle, in place.</summary>
    public void Shuffle<T>(T[] items)
    {
        for (int last = items.Length - 1; last > 0; last--)
        {
            int other = Below(last + 1);
            (items[last], items[other]) = (items[other], items[last]);
        }
    }

    /// <summary>A seed for streams of its own.</summary>
    public long Seed() => (long)(Next() >> 1);

    private static ulong Mix(ref ulong state)
    {
        unchecked
        {
            ulong z = state += 0x9E3779B97F4A7C15;
            z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
            z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
            return z ^ (z >> 31);
        }
    }

    private ulong Next()
    {
        ulong result = unchecked(BitOperations.RotateLeft(b * 5, 7) * 9),
            shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = BitOperations.RotateLeft(d, 45);
        return result;
    }
}

/// <summary>The numbers are part of every seeded result: never change them.</summary>
internal enum RandomPurpose
{
    Data = 1,
    Repetition = 2,
    Bootstrap = 3,
    Band = 4,
    Test = 5,
    Kernel = 6,
    Folds = 7,
    Learner = 8,
    Imputation = 9,
}
