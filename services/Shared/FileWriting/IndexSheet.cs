namespace Mpi.FileWriting;

/// <summary>Lays out index figures as a <see cref="Sheet"/>.</summary>
internal static class IndexSheet
{
    /// <summary>One row per index and month, in the layout shared by the CLI and the portal's downloads.</summary>
    /// <param name="extraColumns">Columns to add after the standard ones.</param>
    public static Sheet Months(
        IEnumerable<IndexFigures> indices,
        params (string Name, Func<(IndexFigures Index, IndexMonth Month), object?> Value)[] extraColumns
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
                .. extraColumns,
            ]
        );
}
