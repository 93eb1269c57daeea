using Mpi.FileReading;
using Mpi.History;
using Mpi.Performance;
using Mpi.SeriesFiles;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>A file's rows beside all that was known when it arrived. This is what the rules look at.</summary>
internal abstract class SentFile(JournalEntry entry, Table table, ValidationContext background, BlobStore blobs)
{
    private readonly Origin[] origins = [.. table.Parts.Select(part => new Origin(entry.Number, part))];
    private readonly Dictionary<Column, string?[]> spellings = [];

    public JournalEntry Entry => entry;
    public FileSent File => (FileSent)entry.Input;
    public DateOnly Today { get; } = BusinessDays.DayOf(entry.At);
    public Table Table => table;
    public ValidationContext Background => background;

    public EngineRules Rules => background.Rules;
    public Methodology Methodology => background.Register.Methodology.In(Quarter);
    public IEnumerable<int> AllRows => Enumerable.Range(0, table.Rows);

    public abstract Source Source { get; }

    /// <summary>The columns in which no cell may be blank.</summary>
    public abstract IEnumerable<Column> Filled { get; }

    public abstract Column Dated { get; }

    /// <summary>Whether it is known of every row what and when it is about.</summary>
    public abstract bool AllPlaced { get; }

    /// <summary>What earlier files of this source held, if it is one that is due each quarter.</summary>
    public virtual PortfolioHistory History => PortfolioHistory.Empty;

    public virtual Month? LastMonth => null;

    /// <summary>That of the latest Value Date, and never earlier than the last accepted file's.</summary>
    public Quarter Quarter =>
        Quarter.Max(LastMonth?.Quarter ?? History.LatestQuarter ?? Month.Of(Today).Quarter, History.LatestQuarter);

    /// <summary>How its figures were understood, for the receipt.</summary>
    public abstract IEnumerable<string> Reading { get; }

    protected BlobStore Blobs => blobs;

    protected IEnumerable<MandateKey> KnownMandates =>
        background
            .Sources.Reported.TakeOns.Concat(background.Sources.Valuations.TakeOns)
            .Select(takeOn => takeOn.Mandate);

    /// <summary>Stores the rows of an accepted file, and names them in its verdict.</summary>
    public abstract FileValidationResult Keep(FileValidationResult verdict);

    /// <returns>The column's commonest way of writing it, or null if the cell is blank or holds no name.</returns>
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

    protected DateOnly? DateAt(int row) =>
        table.Dates(Dated)?[row] is { } date && date <= Today && !RowKeys.IsAncient(date) ? date : null;

    /// <summary>Whether the row's Currency is GBX, or GBp in exactly that case.</summary>
    public bool IsInPence(int row) =>
        table.Text(AppendixA.Currency) is { } codes
        && !codes.IsBlank(row)
        && ShownCurrency.IsPence(codes.Values[codes.CodeOf(row)]);

    /// <remarks>A known mandate keeps the spelling under which it was taken on.</remarks>
    protected MandateKey? MandateAt(int row) =>
        Name(AppendixA.Mandate, row) is { } name
        && RowKeys.ReadCurrency(Name(AppendixA.Currency, row) ?? "") is { } currency
        && new MandateKey(name, currency) is var mandate
            ? KnownMandates.FirstOrDefault(known => known == mandate) ?? mandate
            : null;
}
