using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;

namespace Ips.Runtime.Presentation.Views;

internal sealed partial class ModelView
{
    public override Canvas Plot(string? title) =>
        FigureText.OfFirstCopy(model, shown => ModelFigure.Of(shown, new Compute(1, default))) with
        {
            Title = title,
        };
}
