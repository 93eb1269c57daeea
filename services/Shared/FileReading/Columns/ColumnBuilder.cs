namespace Mpi.FileReading;

/// <summary>
/// Collects the cells of one column. Conventions such as the date order and the decimal mark are decided at the end of
/// each part, when all of its cells have been seen.
/// </summary>
internal abstract class ColumnBuilder(Column column, TableBuilder table)
{
    protected Column Column => column;

    protected TableBuilder Table => table;

    /// <summary>Whether the conventions of data vendors' exports apply. Version 1 had none.</summary>
    protected bool IsSeries => column.IsSeries && !table.Layout.UsesVersion1Rules;

    /// <summary>Adds one cell, which must not be blank.</summary>
    /// <param name="percentHeading">Whether the column's heading or its row of units has a % sign.</param>
    public abstract void Add(int row, in Cell cell, bool percentHeading);

    /// <summary>Adds this column's cells from a batch of rows. The result is the same as adding each cell.</summary>
    public abstract void Add(int firstRow, VectorizedRowSplitter batch, int position, bool percentHeading);

    /// <summary>
    /// Decides the part's conventions and applies them to the rows from <paramref name="firstRow"/> onwards.
    /// </summary>
    public virtual void EndPart(int firstRow, PartHints hints) { }

    public abstract TypedColumn Build();

    protected void Fault(string rule, int row, string value, string problem) =>
        table.Log.Fault(
            rule,
            table.LineOf(row),
            column.Name,
            value,
            $"{column.Name} '{MessageText.Excerpt(value)}' {problem}"
        );

    protected void Assume(string rule, bool isDoubtful, int row, string message) =>
        table.Log.Assume(rule, isDoubtful, table.LineOf(row), column.Name, message);
}

/// <summary>Evidence from the rest of a part, used when a column's own cells do not decide its conventions.</summary>
/// <param name="Separator">The separator of delimited text. Null in a workbook.</param>
/// <param name="DecimalMarks">The decimal marks that appear unambiguously in the part's number columns.</param>
/// <param name="Uses1904DateSystem">Whether the workbook uses the 1904 date system, or null if that is unknown.</param>
internal readonly record struct PartHints(char? Separator, NumberTraits DecimalMarks, bool? Uses1904DateSystem);
