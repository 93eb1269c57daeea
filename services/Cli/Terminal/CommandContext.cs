using System.Diagnostics;
using System.Text.Json;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>The output formats that <c>--format</c> accepts.</summary>
internal enum Format
{
    Table,
    Csv,
    Json,
}

/// <summary>
/// One invocation of a command: its parsed arguments, its portal client and its output. Results go to standard output
/// and everything else to standard error.
/// </summary>
internal sealed class CommandContext(ParseResult parsed, CancellationToken cancellationToken) : IDisposable
{
    public static readonly Option<Format> FormatOption = CreateFormatOption();
    public static readonly Option<string?> WorkbookOption = CreateWorkbookOption();

    private static readonly JsonSerializerOptions IndentedJson = new(Json.Options) { WriteIndented = true };
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(2);

    private readonly Stopwatch sinceLastMessage = Stopwatch.StartNew();
    private PortalClient? portal;

    /// <summary>The findings reported so far about the command's files and calculations.</summary>
    public List<Finding> Findings { get; } = [];

    public CancellationToken CancellationToken => cancellationToken;

    public Format Format => Get(FormatOption);

    public TextWriter Output => parsed.InvocationConfiguration.Output;

    public PortalClient Portal => portal ??= PortalClient.For(this);

    /// <summary>Whether the command runs in a terminal, where it can ask for confirmation.</summary>
    public bool IsInteractive => Output == Console.Out && !Console.IsInputRedirected && !Console.IsErrorRedirected;

    /// <summary>Whether the command declares the option, regardless of whether the user gave it.</summary>
    public bool Has(Option option) => parsed.CommandResult.Command.Options.Contains(option);

    public T Get<T>(Option<T> option) => parsed.GetValue(option)!;

    public T Get<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    /// <summary>
    /// Writes a status line or warning to standard error, so that standard output holds only results.
    /// </summary>
    public void WriteStatus(string line)
    {
        parsed.InvocationConfiguration.Error.WriteLine(FindingText.Escape(line));
        sinceLastMessage.Restart();
    }

    /// <summary>
    /// Writes a progress line, but only if no status line was written in the last two seconds, so that quick commands
    /// stay quiet and slow ones do not flood a log. Throws if the command has been cancelled.
    /// </summary>
    public void ReportProgress(string line)
    {
        CancellationToken.ThrowIfCancellationRequested();
        lock (sinceLastMessage)
        {
            if (sinceLastMessage.Elapsed > ProgressInterval)
                WriteStatus(line);
        }
    }

    /// <summary>
    /// Writes a sentence that accompanies the result. It goes to standard output beside a table, and to standard error
    /// with CSV or JSON, which it would otherwise corrupt.
    /// </summary>
    public void WriteNote(string line)
    {
        if (Format == Format.Table)
            Output.WriteLine(FindingText.Escape(line));
        else if (line != "")
            WriteStatus(line);
    }

    /// <summary>Writes the result in the chosen format, and also to a workbook if <c>--xlsx</c> was given.</summary>
    /// <param name="json">The value to write as JSON in place of the sheet's rows.</param>
    /// <returns>The exit code for success.</returns>
    public int WriteResult(Sheet sheet, object? json = null)
    {
        if (Get(WorkbookOption) is { } path)
            SheetWriters.Workbook(sheet, FindingOutput.Sheet(Findings), path);

        if (Format == Format.Json)
            Output.WriteLine(JsonSerializer.Serialize(json ?? sheet.ToJson(), IndentedJson));
        else if (Format == Format.Csv)
            Spreadsheets.Csv(sheet, Output);
        else
            SheetWriters.Table(sheet, Output);
        return Tool.ExitSuccess;
    }

    public void Dispose() => portal?.Dispose();

    /// <summary>
    /// Requires the .xlsx extension, so that a typing mistake cannot overwrite a submission's CSV file.
    /// </summary>
    private static Option<string?> CreateWorkbookOption()
    {
        var option = CommandSyntax.Option<string?>("--xlsx", "Also writes the result to this Excel workbook (.xlsx).");
        option.Validators.Add(result =>
        {
            if (result.Tokens.Any(name => !Names.Match(Path.GetExtension(name.Value), ".xlsx")))
                result.AddError("Give --xlsx a file name that ends in .xlsx.");
        });
        return option;
    }

    private static Option<Format> CreateFormatOption()
    {
        var option = CommandSyntax.Option<Format>("--format", "The output format. The default is table.");
        option.Recursive = true;
        return option;
    }
}
