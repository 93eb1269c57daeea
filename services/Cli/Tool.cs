using System.CommandLine.Invocation;
using Mpi.Calculations;
using Mpi.Hosting;
using Mpi.Servers;

namespace Mpi.Cli;

/// <summary>The <c>mpi</c> command. It exits with 0 when done, 1 when input was refused or a check failed, and 2 on wrong usage.</summary>
internal static class Tool
{
    public const int Done = 0;
    public const int Refused = 1;
    public const int WrongUsage = 2;
    private const int Defect = 70;
    private const int Interrupted = 130;

    // Commands share their options, and an option remembers every command that it was added to, so the tree is built once.
    public static readonly Lazy<RootCommand> Commands = new(Root);

    public static async Task<int> RunAsync(string[] arguments, TextWriter output, TextWriter error, CancellationToken cancellationToken)
    {
        // A name that starts with @ is a name, not a file of more arguments.
        var parsed = Commands.Value.Parse(arguments is [] ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
            return Fail(WrongUsage, [.. parsed.Errors.Select(fault => fault.Message), $"See `{Syntax.PathOf(parsed)} --help`."]);

        var configuration = new InvocationConfiguration
        {
            Output = output,
            Error = error,
            EnableDefaultExceptionHandler = false,
            // After Ctrl-C there may be servers to stop.
            ProcessTerminationTimeout = Syntax.Command(parsed) is "up" or "demo" or "serve" or "host" ? TimeSpan.FromMinutes(2) : null,
        };
        try
        {
            return await parsed.InvokeAsync(configuration, cancellationToken);
        }
        catch (FileRefusedException)
        {
            return Refused;
        }
        catch (OperationCanceledException)
        {
            return Fail(Interrupted, "Interrupted.");
        }
        catch (Exception e) when (e is UsageException or SettingException)
        {
            return Fail(WrongUsage, e.Message);
        }
        catch (Exception e) when (e is RefusedException or ServerException or DamagedBlobException or IOException
            or UnauthorizedAccessException)
        {
            return Fail(Refused, e.Message.Split('\n'));
        }
        catch (Exception e) when (Syntax.Command(parsed) is not ("serve" or "host") && Environment.GetEnvironmentVariable(
            "MPI_LOG") is null)
        {
            return Fail(Defect, $"The command failed unexpectedly: {e.Message}", "Run it with MPI_LOG=debug, and report what that prints.");
        }

        int Fail(int status, params string[] lines)
        {
            // The portal's refusal of a file is already written as findings.
            var prefix = lines[0].Contains(": error: ", StringComparison.Ordinal) ? "" : "mpi: error: ";
            error.WriteLine(prefix + string.Join(error.NewLine, lines.Select(FindingText.Escape)));
            return status;
        }
    }

    private static RootCommand Root()
    {
        var root = new RootCommand("Validates managers' returns, and publishes peer indices from them.") { Call.FormatOption };
        List<Command> commands =
        [
            CheckCommand.Create(), CalcCommand.Create(), StatsCommand.Create(), TemplateCommand.Create(), ReturnsCommand.Create(),
            HoldingsCommand.Create(), CompositeCommand.Create(), SuccessCommand.Create(), SuccessCommand.ShareClass(), DemoCommand.Create(),
            InstallationCommands.Up(), InstallationCommands.Down(), StatusCommand.Create(), ServeCommands.Serve(), ServeCommands.Migrate(),
            ServeCommands.Host(), ManagerCommands.Create(), MandateCommands.Create(), CalendarCommands.Quarter(),
            CalendarCommands.Holiday(), SubmissionCommands.Submit(), SubmissionCommands.Findings(), SubmissionCommands.Acknowledge(),
            SubmissionCommands.ConfirmUnit(), SubmissionCommands.Void(), MandateCommands.Retract(), CompositeCommands.Gips(),
            CompositeCommands.Reference(), DraftCommands.Drafts(), DraftCommands.Approve(), DraftCommands.Reject(),
            ExportCommands.Releases(), ExportCommands.Create(), ExplainCommands.Explain(), ExplainCommands.History(),
            MethodologyCommands.Create(), ReplayCommand.Create(), AuditCommands.Create(), StatusCommand.Retry(),
            ReportCommand.Create(), BackupCommands.Create(), BackupCommands.Restore(), .. AccessCommands.All(),
        ];
        commands.ForEach(root.Add);
        return root;
    }
}
