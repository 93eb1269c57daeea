using System.Diagnostics;
using System.Text.Json;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Storage;

namespace Mpi.Cli;

internal enum Format
{
    Table,
    Csv,
    Json,
}

/// <summary>One run of a command: what it was given, and where its results and its remarks go.</summary>
internal sealed class CommandContext(ParseResult parsed, CancellationToken cancellationToken) : IDisposable
{
    public static readonly Option<Format> FormatOption = Everywhere(
        CommandSyntax.Option<Format>("--format", "How results are written.")
    );
    public static readonly Option<string?> Workbook = WorkbookOption();

    private static readonly JsonSerializerOptions Indented = new(Json.Options) { WriteIndented = true };
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(2);

    private readonly Stopwatch sinceLastWord = Stopwatch.StartNew();
    private PortalClient? portal;

    /// <summary>What has been found so far in the command's files and calculations.</summary>
    public List<Finding> Findings { get; } = [];

    public CancellationToken Cancellation => cancellationToken;

    public Format Format => Get(FormatOption);

    public TextWriter Output => parsed.InvocationConfiguration.Output;

    public PortalClient Portal => portal ??= PortalClient.For(this);

    /// <summary>Whether a person is there to answer a question.</summary>
    public bool IsAttended => Output == Console.Out && !Console.IsInputRedirected && !Console.IsErrorRedirected;

    public bool Has(Option option) => parsed.CommandResult.Command.Options.Contains(option);

    public T Get<T>(Option<T> option) => parsed.GetValue(option)!;

    public T Get<T>(Argument<T> argument) => parsed.GetValue(argument)!;

    /// <summary>Progress and warnings go to standard error, which leaves standard output to results.</summary>
    public void Say(string line)
    {
        parsed.InvocationConfiguration.Error.WriteLine(FindingText.Escape(line));
        sinceLastWord.Restart();
    }

    /// <summary>Said only after a silence, so that quick work stays quiet and long work does not flood a log.</summary>
    public void Progress(string line)
    {
        Cancellation.ThrowIfCancellationRequested();
        lock (sinceLastWord)
        {
            if (sinceLastWord.Elapsed > ProgressInterval)
                Say(line);
        }
    }

    /// <summary>A sentence that belongs with a readable result, and would spoil CSV or JSON.</summary>
    public void Tell(string line)
    {
        if (Format == Format.Table)
            Output.WriteLine(FindingText.Escape(line));
        else if (line != "")
            Say(line);
    }

    /// <param name="json">What JSON holds, where that is more than the sheet's rows.</param>
    public int Show(Sheet sheet, object? json = null)
    {
        if (Get(Workbook) is { } path)
            SheetWriters.Workbook(sheet, FindingOutput.Sheet(Findings), path);

        if (Format == Format.Json)
            Output.WriteLine(JsonSerializer.Serialize(json ?? sheet.ToJson(), Indented));
        else if (Format == Format.Csv)
            Spreadsheets.Csv(sheet, Output);
        else
            SheetWriters.Table(sheet, Output);
        return Tool.Done;
    }

    public void Dispose() => portal?.Dispose();

    /// <remarks>The name is checked so that a slip cannot write a workbook over a submission's CSV.</remarks>
    private static Option<string?> WorkbookOption()
    {
        var option = CommandSyntax.Option<string?>("--xlsx", "Also writes the table to this workbook.");
        option.Validators.Add(result =>
        {
            if (result.Tokens.Any(name => !Names.Match(Path.GetExtension(name.Value), ".xlsx")))
                result.AddError("Give --xlsx a file name that ends in .xlsx.");
        });
        return option;
    }

    private static Option<T> Everywhere<T>(Option<T> option)
    {
        option.Recursive = true;
        return option;
    }
}
