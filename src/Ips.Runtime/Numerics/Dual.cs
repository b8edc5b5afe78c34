namespace Ips.Runtime.Numerics;

/// <summary>A number with its first two derivatives along one direction. Its arithmetic is the chain rule.</summary>
internal readonly record struct Dual(double Value, double Slope, double Curve)
{
    public static implicit operator Dual(double constant) => new(constant, 0, 0);

    public static Dual operator +(Dual a, Dual b) => new(a.Value + b.Value, a.Slope + b.Slope, a.Curve + b.Curve);

    public static Dual operator *(Dual a, Dual b) =>
        new(
            a.Value * b.Value,
            a.Slope * b.Value + a.Value * b.Slope,
            a.Curve * b.Value + 2 * a.Slope * b.Slope + a.Value * b.Curve
        );

    public static Dual operator /(Dual a, Dual b)
    {
        double value = a.Value / b.Value;
        double slope = (a.Slope - value * b.Slope) / b.Value;
        return new Dual(value, slope, (a.Curve - 2 * slope * b.Slope - value * b.Curve) / b.Value);
    }
}
