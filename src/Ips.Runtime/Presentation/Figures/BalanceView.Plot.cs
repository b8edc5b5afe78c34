using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;

namespace Ips.Runtime.Presentation.Views;

internal sealed partial class BalanceView
{
    public override Canvas Plot(string? title) =>
        new BalanceFigure(balance.Models, balance.Rows).Draw() with
        {
            Title = title,
        };
}
