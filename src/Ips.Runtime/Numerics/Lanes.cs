using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ips.Runtime.Numerics;

/// <summary>
/// A vector of doubles. Each loop is written once against this, and the JIT compiles it for the width in use.
/// </summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T All(double value);

    static abstract T Load(double* source);

    static abstract void Store(T value, double* target);

    /// <summary>a b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Max(T a, T b);

    static abstract T Abs(T a);

    static abstract T Sqrt(T a);

    /// <summary>The value, negated where the sign is negative.</summary>
    static abstract T TimesSign(T value, T sign);

    /// <summary>The value times 2 to the power of the integer in the low bits of the second argument.</summary>
    static abstract T AddToExponent(T value, T lowBits);

    static abstract double Sum(T a);
}

internal readonly unsafe struct Lanes128(Vector128<double> lanes) : ILanes<Lanes128>
{
    private readonly Vector128<double> v = lanes;

    public static int Count => 2;

    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.v + b.v);

    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.v - b.v);

    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.v * b.v);

    public static Lanes128 All(double value) => new(Vector128.Create(value));

    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    public static void Store(Lanes128 value, double* target) => value.v.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));

    public static Lanes128 Max(Lanes128 a, Lanes128 b) => new(Vector128.MaxNative(a.v, b.v));

    public static Lanes128 Abs(Lanes128 a) => new(Vector128.Abs(a.v));

    public static Lanes128 Sqrt(Lanes128 a) => new(Vector128.Sqrt(a.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 TimesSign(Lanes128 value, Lanes128 sign) => new(value.v ^ (sign.v & Vector128.Create(-0.0)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 AddToExponent(Lanes128 value, Lanes128 lowBits) =>
        new((value.v.AsInt64() + (lowBits.v.AsInt64() << 52)).AsDouble());

    public static double Sum(Lanes128 a) => Vector128.Sum(a.v);
}

internal readonly unsafe struct Lanes256(Vector256<double> lanes) : ILanes<Lanes256>
{
    private readonly Vector256<double> v = lanes;

    public static int Count => 4;

    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.v + b.v);

    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.v - b.v);

    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.v * b.v);

    public static Lanes256 All(double value) => new(Vector256.Create(value));

    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    public static void Store(Lanes256 value, double* target) => value.v.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));

    public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Vector256.MaxNative(a.v, b.v));

    public static Lanes256 Abs(Lanes256 a) => new(Vector256.Abs(a.v));

    public static Lanes256 Sqrt(Lanes256 a) => new(Vector256.Sqrt(a.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 TimesSign(Lanes256 value, Lanes256 sign) => new(value.v ^ (sign.v & Vector256.Create(-0.0)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 AddToExponent(Lanes256 value, Lanes256 lowBits) =>
        new((value.v.AsInt64() + (lowBits.v.AsInt64() << 52)).AsDouble());

    public static double Sum(Lanes256 a) => Vector256.Sum(a.v);
}

internal readonly unsafe struct Lanes512(Vector512<double> lanes) : ILanes<Lanes512>
{
    private readonly Vector512<double> v = lanes;

    public static int Count => 8;

    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.v + b.v);

    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.v - b.v);

    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.v * b.v);

    public static Lanes512 All(double value) => new(Vector512.Create(value));

    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    public static void Store(Lanes512 value, double* target) => value.v.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a.v, b.v));

    public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a.v));

    public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a.v));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 TimesSign(Lanes512 value, Lanes512 sign) => new(value.v ^ (sign.v & Vector512.Create(-0.0)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 AddToExponent(Lanes512 value, Lanes512 lowBits) =>
        new((value.v.AsInt64() + (lowBits.v.AsInt64() << 52)).AsDouble());

    public static double Sum(Lanes512 a) => Vector512.Sum(a.v);
}
