namespace Mpi.FileWriting;

internal static class IndexSheet
{
    /// <summary>The indices' monthly figures, as commands and downloads both give them.</summary>
    /// <param name="marks">Further columns.</param>
    public static Sheet Months(
        IEnumerable<IndexFigures> indices,
        params (string Name, Func<(IndexFigures Index, IndexMonth Month), object?> Value)[] marks
    ) =>
        Sheet.Of<(IndexFigures Index, IndexMonth Month)>(
            from index in indices
            from month in index.Months
            select (index, month),
            [
                ("currency", row => row.Index.Currency),
                ("category", row => row.Index.Category),
                ("month", row => Month.Of(row.Month.Month)),
                ("return", row => new Rate(row.Month.Return)),
                ("level", row => row.Month.Level),
                ("mandates", row => row.Month.Mandates),
                ("managers", row => row.Month.Managers),
                .. marks,
            ]
        );
}
