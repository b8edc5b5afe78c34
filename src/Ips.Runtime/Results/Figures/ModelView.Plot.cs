using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Results.Figures;

namespace Ips.Runtime.Results.Views;

internal sealed partial class ModelView
{
    public override Canvas Plot(string? title) =>
        OverlapFigure.Of(model, new Compute(1, default)) with
        {
            Title = title,
        };
}
