using System.CommandLine.Invocation;
using Mpi.Cli.LocalServers;
using Mpi.History;
using Mpi.Hosting;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>
/// The entry point of the <c>mpi</c> command: builds the command tree, runs one command, and turns exceptions into
/// messages and exit codes.
/// </summary>
internal static class Tool
{
    /// <summary>Exit code: the command succeeded.</summary>
    public const int ExitSuccess = 0;

    /// <summary>Exit code: the input was refused, or a check failed.</summary>
    public const int ExitRefused = 1;

    /// <summary>Exit code: the arguments or settings are invalid.</summary>
    public const int ExitUsageError = 2;

    // EX_SOFTWARE in sysexits.h, and the shell's code for SIGINT (128 + 2).
    private const int UnexpectedError = 70;
    private const int Interrupted = 130;

    /// <summary>
    /// The command tree. It is built only once, because commands share option instances, and an option keeps a
    /// reference to every command that it is added to.
    /// </summary>
    public static readonly Lazy<RootCommand> Commands = new(CreateRoot);

    public static async Task<int> RunAsync(
        string[] arguments,
        TextWriter output,
        TextWriter error,
        CancellationToken cancellationToken
    )
    {
        // Response files are turned off, so that an argument that starts with @ is taken literally.
        var parsed = Commands.Value.Parse(
            arguments is [] ? ["--help"] : arguments,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Action is ParseErrorAction)
            return Fail(
                ExitUsageError,
                [
                    .. parsed.Errors.Select(parseError => parseError.Message),
                    $"See `{CommandSyntax.PathOf(parsed)} --help`.",
                ]
            );

        var configuration = new InvocationConfiguration
        {
            Output = output,
            Error = error,
            EnableDefaultExceptionHandler = false,
            // These commands need time to stop their servers after Ctrl-C.
            ProcessTerminationTimeout = CommandSyntax.CommandName(parsed) is "up" or "demo" or "serve" or "host"
                ? TimeSpan.FromMinutes(2)
                : null,
        };
        try
        {
            return await parsed.InvokeAsync(configuration, cancellationToken);
        }
        catch (FileRefusedException)
        {
            // The errors have already been written as findings.
            return ExitRefused;
        }
        catch (OperationCanceledException)
        {
            return Fail(Interrupted, "Interrupted.");
        }
        catch (Exception e) when (e is UsageException or SettingException)
        {
            return Fail(ExitUsageError, e.Message);
        }
        catch (Exception e) when (IsExpectedFailure(e))
        {
            return Fail(ExitRefused, e.Message.Split('\n'));
        }
        catch (Exception e) when (!ShowsStackTraces(parsed))
        {
            return Fail(
                UnexpectedError,
                $"The command failed unexpectedly: {e.Message}",
                "Run it with MPI_LOG=debug, and report what that prints."
            );
        }

        int Fail(int exitCode, params string[] lines)
        {
            // When the portal refuses a file, its message consists of findings, which have their own prefix.
            var prefix = lines[0].Contains(": error: ", StringComparison.Ordinal) ? "" : "mpi: error: ";
            error.WriteLine(prefix + string.Join(error.NewLine, lines.Select(FindingText.Escape)));
            return exitCode;
        }
    }

    private static bool IsExpectedFailure(Exception exception) =>
        exception
            is RefusedException
                or ServerException
                or DamagedBlobException
                or IOException
                or UnauthorizedAccessException;

    /// <summary>Whether an unexpected exception is left unhandled: in a service, or when MPI_LOG is set.</summary>
    private static bool ShowsStackTraces(ParseResult parsed) =>
        CommandSyntax.CommandName(parsed) is "serve" or "host"
        || Environment.GetEnvironmentVariable("MPI_LOG") is not null;

    private static RootCommand CreateRoot()
    {
        var root = new RootCommand("Validates managers' returns, and publishes peer indices from them.")
        {
            CommandContext.FormatOption,
        };
        List<Command> commands =
        [
            CheckCommand.Create(),
            CalcCommand.Create(),
            StatsCommand.Create(),
            TemplateCommand.Create(),
            ReturnsCommand.Create(),
            HoldingsCommand.Create(),
            CompositeCommand.Create(),
            SuccessCommand.Create(),
            ShareClassCommand.Create(),
            DemoCommand.Create(),
            InstallationCommands.Up(),
            InstallationCommands.Down(),
            StatusCommand.Create(),
            ServeCommands.Serve(),
            ServeCommands.Migrate(),
            ServeCommands.Host(),
            ManagerCommands.Create(),
            MandateCommands.Create(),
            CalendarCommands.Quarter(),
            CalendarCommands.Holiday(),
            QueryCommands.Create(),
            QueryCommands.Remind(),
            SubmissionCommands.Submit(),
            SubmissionCommands.Findings(),
            SubmissionCommands.Acknowledge(),
            SubmissionCommands.ConfirmUnit(),
            SubmissionCommands.Void(),
            MandateCommands.Retract(),
            GipsCommands.Create(),
            ReferenceCommands.Create(),
            DraftCommands.Drafts(),
            DraftCommands.Approve(),
            DraftCommands.Reject(),
            DraftCommands.Accept(),
            DraftCommands.Reopen(),
            ExportCommands.Releases(),
            ExportCommands.Create(),
            ExplainCommands.Explain(),
            ExplainCommands.History(),
            MethodologyCommands.Create(),
            ReplayCommand.Create(),
            AuditCommands.Create(),
            RepairCommand.Create(),
            FailureCommands.Failures(),
            FailureCommands.RetryAll(),
            FailureCommands.Abandon(),
            ReportCommand.Create(),
            BackupCommands.Create(),
            BackupCommands.Restore(),
            UserCommands.Create(),
            TokenCommands.Create(),
            WebhookCommands.Create(),
            SubscriberCommands.Create(),
            FourEyesCommand.Create(),
        ];
        commands.ForEach(root.Add);
        return root;
    }
}
