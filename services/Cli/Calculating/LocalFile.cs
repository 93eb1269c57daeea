using System.Text.RegularExpressions;
using Mpi.Ingestion;
using Mpi.Validation;

namespace Mpi.Cli;

/// <summary>A submission on this machine. No drop says whose it is, so its own Manager column is believed.</summary>
/// <param name="Manager">The commonest Manager in it, or null if none can be read.</param>
/// <param name="Months">The months for which it has rows.</param>
internal sealed partial record LocalFile(string Path, FileSent Sent, string? Manager, SortedSet<Month> Months)
{
    public static readonly Option<string?> Password = Syntax.Option<string?>("--password", "The password of encrypted ZIPs.");

    /// <summary>The quarter in its name, or else that of its latest Value Date.</summary>
    public Quarter? Quarter =>
        Contracts.Quarter.Read(QuarterInName().Match(Sent.Name).Value.Replace('_', ' ')) ?? (Months.Count == 0 ? null : Months.Max.Quarter);

    public static (LocalFile File, SourceTable? Table) Open(string path, string? password, Blobs blobs, Source? expected = null)
    {
        var sent = Arrival.Keep(System.IO.Path.GetFileName(path), Channel.Upload, Read(path), VouchedHash(path), blobs)
            .Unlock(password, blobs);
        var read = sent.Fault is null ? SourceTable.Read(sent, blobs, expected) : null;
        var table = read?.Table;
        var rows = Enumerable.Range(0, table?.Rows ?? 0);
        var manager = table?.Text(AppendixA.Manager) is not { } names ? null : rows
            .CountBy(names.CodeOf).Where(name => name.Key >= 0 && Names.IsSound(names.Values[name.Key]))
            .GroupBy(name => names.Values[name.Key], Names.Comparer)
            .OrderByDescending(name => name.Sum(spelling => spelling.Value))
            .Select(name => names.Values[name.MaxBy(spelling => spelling.Value).Key]).FirstOrDefault();
        var dates = table?.Dates(AppendixA.ValueDate) ?? table?.Dates(ValuationFile.Date) ?? table?.Dates(HoldingsFile.TradeDate);
        SortedSet<Month> months = [.. rows.Select(row => dates?[row]).Distinct().OfType<DateOnly>().Select(Month.Of)];
        return (new LocalFile(path, sent, manager, months), read);
    }

    /// <remarks>Copies, so that a pipe can be read too.</remarks>
    public static byte[] Read(string path)
    {
        if (!File.Exists(path))
            throw new RefusedException(Directory.Exists(path) ? $"{path} is a folder. Name a file." : $"There is no file {path}.");
        if (new FileInfo(path).Length > Arrival.LargestFile)
            throw new RefusedException($"{path} holds more than {Arrival.LargestFile:N0} bytes. Split it by mandate.");
        return File.ReadAllBytes(path);
    }

    public static string? VouchedHash(string path) =>
        File.Exists(path + ChecksumFile.Extension) ? ChecksumFile.Read(new MemoryStream(Read(path + ChecksumFile.Extension))) : null;

    /// <summary>Judges the file without entering it anywhere.</summary>
    public Verdict Judge(Background background, Blobs blobs, SourceTable? table = null)
    {
        var sender = background.Register.Code is "" ? Manager ?? "" : background.Register.Code;
        var entry = new JournalEntry { Number = 0, Manager = sender, Previous = 0, At = DateTimeOffset.UtcNow, By = sender, Input = Sent };
        return Validator.Validate(entry, background with { Register = background.Register with { Code = sender } }, blobs, table);
    }

    [GeneratedRegex(@"(?<![0-9])[12][0-9]{3}[-_ ]?[Qq][1-4](?![0-9])")]
    private static partial Regex QuarterInName();
}
