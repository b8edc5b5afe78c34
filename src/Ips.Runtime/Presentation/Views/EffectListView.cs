using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

/// <summary>An effect with several outcomes or groupings: a table for each, or one for all in a file.</summary>
internal sealed class EffectListView(Effect list) : View
{
    private IEnumerable<View> Views => list.Members.Select(member => new EffectView(member) { Decimals = Decimals });

    public override IEnumerable<Grid> Summary() => Views.SelectMany(view => view.Summary());

    public override IEnumerable<Grid> Full() => Views.SelectMany(view => view.Full());

    public override IEnumerable<Grid> Saved() => [ResultsTable.Of(list.Members, Decimals, isSaved: true)];

    public override IEnumerable<(string List, Fields Record)> Records() => Views.SelectMany(view => view.Records());
}
