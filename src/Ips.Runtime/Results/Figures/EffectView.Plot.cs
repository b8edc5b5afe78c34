using Ips.Runtime.Output.Plots;
using Ips.Runtime.Results.Figures;

namespace Ips.Runtime.Results.Views;

internal sealed partial class EffectView
{
    public override Canvas Plot(string? title) => new EffectFigure(effect).Default() with { Title = title };
}
