using Mpi.Ingestion.Domain;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>
/// The files and folders named on the command line, arranged in the order in which the platform would have received
/// them.
/// </summary>
/// <param name="Managers">The managers in register files, followed by any others that a submission names.</param>
/// <param name="Quarters">The submissions, grouped by the quarter in which they are processed.</param>
/// <param name="Unreadable">Files with no valid manager name, which therefore cannot be submitted.</param>
internal sealed record InputFiles(
    List<(string Code, ManagerRegistered Manager)> Managers,
    List<QuarterFiles> Quarters,
    List<LocalFile> Unreadable
)
{
    // A take-on file is a manager's first submission, which holds a track record of at least this many months.
    private const int TakeOnMonths = 36;

    private static readonly string[] Extensions =
    [
        ".csv",
        ".tsv",
        ".txt",
        ".xlsx",
        ".xlsm",
        ".xlsb",
        ".xls",
        ".ods",
        ".zip",
    ];
    private static readonly Quarter EndOfTime = new(9999, 4);

    /// <summary>Expands folders, reads any register files, and finds each submission's manager and quarter.</summary>
    /// <param name="inOrder">Whether to keep the order given instead of sorting by quarter and name.</param>
    public static InputFiles Gather(
        IEnumerable<string> paths,
        bool inOrder,
        CommandContext context,
        LocalBlobStore blobs
    )
    {
        var allPaths = paths.SelectMany(path => Directory.Exists(path) ? FilesIn(path, context) : [path]).ToList();
        var registerPaths = allPaths.FindAll(RegisterFile.IsRegister);
        var submissionPaths = allPaths.FindAll(path => !RegisterFile.IsRegister(path));
        var managers = registerPaths.SelectMany(path => RegisterFile.Read(context, path)).Distinct().ToList();

        var files = new List<LocalFile>();
        var unreadable = new List<LocalFile>();
        foreach (var file in IdentifyAll(submissionPaths, context, blobs))
        {
            if (file.Manager is not { } name)
            {
                unreadable.Add(file);
                continue;
            }

            var knownCode = managers
                .Find(known => Names.Match(known.Code, name) || Names.Match(known.Manager.Name, name))
                .Code;
            if (knownCode is null)
            {
                var manager = new ManagerRegistered(name, Grade.A);
                var registration = new JournalCommand(name, manager, name);
                if (
                    JournalEntryRules.Check(new Journal(), registration, default, new InMemoryBlobStore()) is
                    { } refusal
                )
                {
                    var finding = new Finding(Severity.Error, "wrong-manager", refusal.Because);
                    unreadable.Add(file with { Sent = file.Sent with { Fault = finding } });
                    continue;
                }

                managers.Add((name, manager));
                if (registerPaths.Count > 0)
                {
                    var message = $"{name} is not in the register, and is assumed to be grade A.";
                    context.Report(file.Path, [new Finding(Severity.Warning, "not-in-register", message)]);
                }
            }

            files.Add(file with { Manager = knownCode ?? name });
        }

        var ordered = inOrder ? files.ConvertAll(file => new ScheduledFile(file, file.Quarter)) : Sort(files);
        return new InputFiles(managers, GroupByQuarter(ordered), unreadable);
    }

    private static LocalFile[] IdentifyAll(List<string> paths, CommandContext context, LocalBlobStore blobs)
    {
        var password = context.Get(LocalFile.PasswordOption);
        return ParallelRunner.Run(paths, SizeOf, Identify);

        static long SizeOf(string path) => File.Exists(path) ? new FileInfo(path).Length : 0;

        LocalFile Identify(string path)
        {
            context.ReportProgress($"Reading {path}");
            return LocalFile.Identify(path, password, blobs);
        }
    }

    /// <summary>Lists the supported files in a folder and its subfolders, and warns about the others.</summary>
    private static List<string> FilesIn(string folder, CommandContext context)
    {
        var options = new EnumerationOptions { RecurseSubdirectories = true, IgnoreInaccessible = false };
        var paths = Directory
            .EnumerateFiles(folder, "*", options)
            .Where(path => !IsChecksumOrExcelLockFile(path))
            .Order(StringComparer.Ordinal)
            .ToList();
        foreach (var path in paths.Where(path => !HasSupportedExtension(path)))
        {
            var message =
                $"The file is skipped, because its name does not end in one of {string.Join(" ", Extensions)}.";
            context.Report(path, [new Finding(Severity.Warning, "file-not-read", message)]);
        }

        var supported = paths.FindAll(HasSupportedExtension);
        return supported.Count > 0 ? supported : throw new RefusedException($"There is no file to read in {folder}.");
    }

    private static bool IsChecksumOrExcelLockFile(string path) =>
        path.EndsWith(ChecksumFile.Extension, StringComparison.OrdinalIgnoreCase)
        || Path.GetFileName(path) is ['~', '$', ..];

    private static bool HasSupportedExtension(string path) =>
        Extensions.Contains(Path.GetExtension(path), Names.Comparer);

    /// <summary>
    /// Sorts by quarter and then by name. A file that would come before its manager's take-on file can only be a
    /// correction of it, so it is moved to directly after the take-on file and into that file's quarter.
    /// </summary>
    private static List<ScheduledFile> Sort(List<LocalFile> files)
    {
        var sorted = files
            .OrderBy(file => file.Quarter ?? EndOfTime)
            .ThenBy(file => Path.GetFileNameWithoutExtension(file.Path), StringComparer.Ordinal)
            .Index()
            .ToList();

        // Counting a file's months can mean reading all of it. Each manager's first file is skipped at this step,
        // because no file needs to move unless a later one is a take-on file.
        var laterFiles = sorted
            .GroupBy(file => file.Item.Manager, file => file.Item)
            .SelectMany(managerFiles => managerFiles.Skip(1))
            .ToList();
        var managersWithLaterTakeOn = ParallelRunner
            .Run(laterFiles, file => file.Sent.Length, file => IsTakeOn(file) ? file.Manager : null)
            .ToHashSet();
        var takeOnByManager = sorted
            .Where(file => managersWithLaterTakeOn.Contains(file.Item.Manager) && IsTakeOn(file.Item))
            .DistinctBy(file => file.Item.Manager)
            .ToDictionary(file => file.Item.Manager!);

        return
        [
            .. from file in sorted
            let position = PositionOf(file)
            let isMoved = position.Index != file.Index
            orderby position.Index, isMoved
            select new ScheduledFile(file.Item, position.Item.Quarter),
        ];

        (int Index, LocalFile Item) PositionOf((int Index, LocalFile Item) file) =>
            takeOnByManager.TryGetValue(file.Item.Manager!, out var takeOn) && file.Index < takeOn.Index
                ? takeOn
                : file;
    }

    private static bool IsTakeOn(LocalFile file) => file.Months.Value.Count >= TakeOnMonths;

    private static List<QuarterFiles> GroupByQuarter(List<ScheduledFile> files)
    {
        var quarters = new List<QuarterFiles>();
        foreach (var (file, quarter) in files)
        {
            if (quarters.Count == 0 || quarter > quarters[^1].Quarter)
                quarters.Add(new QuarterFiles(quarter ?? default, []));
            quarters[^1].Files.Add(file);
        }

        // A file may hold months after the quarter in its name, so a final empty group approves any remaining drafts.
        return [.. quarters, new QuarterFiles(EndOfTime, [])];
    }

    /// <summary>A file and the quarter in which it is processed.</summary>
    private sealed record ScheduledFile(LocalFile File, Quarter? Quarter);
}
