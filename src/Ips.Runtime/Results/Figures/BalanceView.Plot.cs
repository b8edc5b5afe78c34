using Ips.Runtime.Output.Plots;
using Ips.Runtime.Results.Figures;

namespace Ips.Runtime.Results.Views;

internal sealed partial class BalanceView
{
    public override Canvas Plot(string? title) =>
        new BalanceFigure(balance.Models, balance.Rows).Draw() with
        {
            Title = title,
        };
}
