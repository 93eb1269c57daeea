namespace Mpi.FileReading;

/// <summary>Gathers one column's cells. Conventions are settled at the end of each part, when all the evidence is in.</summary>
internal abstract class ColumnBuilder(Column column, TableBuilder table)
{
    protected Column Column => column;

    protected TableBuilder Table => table;

    /// <summary>Whether the conventions of data vendors' exports apply. Version 1 had none.</summary>
    protected bool IsSeries => column.IsSeries && !table.Layout.ReadsAsVersion1;

    /// <summary>Takes a cell that is not blank.</summary>
    public abstract void Add(int row, in Cell cell, bool percentHeading);

    /// <summary>Takes the column's cells in a run, to the same effect as taking each one.</summary>
    public abstract void Add(int firstRow, VectorizedRowSplitter run, int position, bool percentHeading);

    /// <summary>Settles the rows from <paramref name="firstRow"/> to the last one added.</summary>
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

/// <summary>What the rest of a part says about a column that cannot speak for itself.</summary>
/// <param name="Separator">Null in a workbook.</param>
/// <param name="DecimalMarks">The decimal marks that the part's number columns prove.</param>
/// <param name="Uses1904">The workbook's date system, when it is known.</param>
internal readonly record struct PartHints(char? Separator, NumberTraits DecimalMarks, bool? Uses1904);
