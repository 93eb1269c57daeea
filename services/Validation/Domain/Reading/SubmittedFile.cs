using Mpi.FileReading;
using Mpi.Performance;
using Mpi.SeriesFiles;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>
/// A file's rows, with everything that was known about the manager when it arrived. This is the input to every
/// <see cref="Rule"/>. There is one subclass for each kind of file.
/// </summary>
internal abstract class SubmittedFile(JournalEntry entry, Table table, ValidationContext context, BlobStore blobs)
{
    private readonly Origin[] origins = [.. table.Parts.Select(part => new Origin(entry.Number, part))];
    private readonly Dictionary<Column, string?[]> spellings = [];

    public JournalEntry Entry => entry;
    public FileSent File => (FileSent)entry.Input;

    /// <summary>The day on which the file arrived.</summary>
    public DateOnly Today { get; } = BusinessDays.LondonDate(entry.At);
    public Table Table => table;
    public ValidationContext Context => context;

    public EngineRules Rules => context.Rules;
    public Methodology Methodology => context.Register.Methodology.In(Quarter);
    public IEnumerable<int> AllRows => Enumerable.Range(0, table.Rows);

    public abstract Source Source { get; }

    /// <summary>The columns in which no cell may be blank.</summary>
    public abstract IEnumerable<Column> RequiredColumns { get; }

    /// <summary>The column that holds each row's date.</summary>
    public abstract Column DateColumn { get; }

    /// <summary>Whether every row's identifying cells, such as its mandate and date, could be read.</summary>
    public abstract bool AllPlaced { get; }

    /// <summary>The history from earlier files of this kind. Empty for kinds that are not due each quarter.</summary>
    public virtual PortfolioHistory History => PortfolioHistory.Empty;

    public virtual Month? LastMonth => null;

    /// <summary>
    /// The quarter of the latest Value Date, but never earlier than the quarter of the last accepted file.
    /// </summary>
    public Quarter Quarter =>
        Quarter.Max(LastMonth?.Quarter ?? History.LatestQuarter ?? Month.Of(Today).Quarter, History.LatestQuarter);

    /// <summary>Sentences for the receipt that say how the file's figures were interpreted.</summary>
    public abstract IEnumerable<string> Reading { get; }

    public IEnumerable<MandateKey> KnownMandates =>
        context.Sources.Reported.TakeOns.Concat(context.Sources.Valuations.TakeOns).Select(takeOn => takeOn.Mandate);

    protected BlobStore Blobs => blobs;

    /// <summary>Stores the rows of an accepted file, and returns the result with references to them.</summary>
    public abstract FileValidationResult StoreRows(FileValidationResult result);

    /// <returns>The cell's text in its most common spelling, or null if it is blank or not a valid name.</returns>
    public string? Name(Column column, int row)
    {
        if (!spellings.TryGetValue(column, out var names))
            spellings[column] = names = ColumnSpellings.Of(table.Text(column));
        return names.ElementAtOrDefault(table.Text(column)?.CodeOf(row) ?? -1);
    }

    /// <returns>Null if the cell is blank or cannot be read.</returns>
    public double? Number(Column column, int row) =>
        table.Numbers(column)?[row] is { } number && !double.IsNaN(number) ? number : null;

    public bool IsPercent(Column column, int row) => table.Numbers(column)?.IsPercent(row) ?? false;

    public Origin OriginOf(int row) => origins[table.PartOf(row)];

    /// <returns>Null if the date is blank, unreadable, in the future or implausibly old.</returns>
    protected DateOnly? DateAt(int row) =>
        table.Dates(DateColumn)?[row] is { } date && date <= Today && !RowKeys.IsImplausiblyOld(date) ? date : null;

    /// <summary>Whether the row's Currency is GBX, or GBp in exactly that case.</summary>
    public bool IsInPence(int row) =>
        table.Text(ReturnColumns.Currency) is { } codes
        && !codes.IsBlank(row)
        && ShownCurrency.IsPence(codes.Values[codes.CodeOf(row)]);

    /// <remarks>A known mandate keeps the spelling under which it was taken on.</remarks>
    protected MandateKey? MandateAt(int row)
    {
        if (Name(ReturnColumns.Mandate, row) is not { } name)
            return null;
        if (RowKeys.ReadCurrency(Name(ReturnColumns.Currency, row) ?? "") is not { } currency)
            return null;

        var mandate = new MandateKey(name, currency);
        return KnownMandates.FirstOrDefault(known => known == mandate) ?? mandate;
    }
}
