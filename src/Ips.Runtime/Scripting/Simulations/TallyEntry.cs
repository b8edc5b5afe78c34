using System.Text.Json.Nodes;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scripting.Simulations;

/// <summary>
/// One estimate or test in one repetition. Checkpoints store it as eight numbers, whose order must never change.
/// </summary>
/// <param name="Series">Which model of which effect or regression, or which tested model.</param>
/// <param name="Point">The index of the effect's point.</param>
/// <param name="At">That point's value.</param>
/// <param name="Trial">
/// The estimate against the truth. A test keeps its two p-values in place of the error and the length.
/// </param>
internal sealed record TallyEntry(int Series, int Point, double At, Trial Trial)
{
    /// <summary>
    /// The code of a note that holds an entry's cell, as a JSON list of group, arm and term. Its offset is the entry's
    /// index.
    /// </summary>
    public const string CellNote = "cell";

    public Cell Cell { get; init; } = Cell.None;

    public double KsP => Trial.Error;

    public double CvmP => Trial.Length;

    public static TallyEntry OfTest(int series, TestRow test) =>
        new(series, 0, 0, new Trial(test.KsP, test.CvmP, false, false, false));

    public static Draw Pack(TallyEntry[] entries, IEnumerable<Note> notes)
    {
        IEnumerable<Note> cells =
            from pair in entries.Index()
            let cell = pair.Item.Cell
            where cell != Cell.None
            select new Note(CellNote, new JsonArray(cell.Group, cell.Arm, cell.Term).ToJsonString(), pair.Index);
        return new Draw([.. entries.SelectMany(entry => entry.Numbers())], [.. notes, .. cells]);
    }

    public static TallyEntry[] Unpack(Draw draw)
    {
        TallyEntry[] entries =
        [
            .. draw
                .Values.Chunk(8)
                .Select(v => new TallyEntry(
                    (int)v[0],
                    (int)v[1],
                    v[2],
                    new Trial(v[3], v[4], v[5] == 1, v[6] == 1, v[7] == 1)
                )),
        ];
        foreach (Note note in draw.Notes.Where(note => note.Code == CellNote))
        {
            JsonNode cell = JsonNode.Parse(note.Message)!;
            entries[note.Offset] = entries[note.Offset] with
            {
                Cell = new Cell((string?)cell[0], (string?)cell[1], (string?)cell[2]),
            };
        }

        return entries;
    }

    private double[] Numbers() =>
        [
            Series,
            Point,
            At,
            Trial.Error,
            Trial.Length,
            Trial.Covers ? 1 : 0,
            Trial.CoversCurve ? 1 : 0,
            Trial.Converged ? 1 : 0,
        ];
}
