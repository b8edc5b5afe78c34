namespace Ips.Runtime.Output.Plots;

internal static class CanvasPages
{
    /// <summary>As many as a printed page holds.</summary>
    private const int MostPanels = 6;

    /// <summary>The canvas in parts that each fit a page. The last has the notes.</summary>
    public static Canvas[] Pages(this Canvas canvas)
    {
        Panel[][] pages = [.. canvas.Panels.Chunk(MostPanels).DefaultIfEmpty([])];
        return Array.ConvertAll(pages, panels =>
            canvas with
            {
                Panels = panels,
                Notes = panels == pages[^1] ? canvas.Notes : [],
            }
        );
    }
}
