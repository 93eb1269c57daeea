using Mpi.Ingestion.Domain;
using Mpi.Replay;

namespace Mpi.Cli;

/// <summary>A quarter's files. When they are in, the quarter is approved.</summary>
internal sealed record QuarterFiles(Quarter Quarter, List<LocalFile> Files)
{
    /// <summary>The draft to approve next, if any. The first release takes in all history, so it is the latest that is due.</summary>
    public Draft? Due(PendingDrafts board, bool isFirstRelease) =>
        board.Drafts.FindAll(draft => draft.Release.Quarter <= Quarter) switch
        {
            [] => null,
            var due => isFirstRelease ? due[^1] : due[0],
        };
}

/// <summary>Files and folders from the command line, in the order in which the platform would have met them.</summary>
/// <param name="Unreadable">Files that name no possible manager, and so cannot be sent as anyone's.</param>
internal sealed record InputFiles(
    List<(string Code, ManagerRegistered Manager)> Managers,
    List<QuarterFiles> Rounds,
    List<LocalFile> Unreadable
)
{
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

    public static InputFiles Gather(IEnumerable<string> paths, bool inOrder, CommandContext call, LocalBlobStore blobs)
    {
        var password = call.Get(LocalFile.Password);
        var named = paths
            .SelectMany(path => Directory.Exists(path) ? FilesIn(path, call) : [path])
            .ToLookup(RegisterFile.IsOne);
        var managers = named[true].SelectMany(path => RegisterFile.Read(call, path)).Distinct().ToList();
        var (files, unreadable) = (new List<LocalFile>(), new List<LocalFile>());
        foreach (
            var file in ParallelRunner.Do(
                [.. named[false]],
                path => File.Exists(path) ? new FileInfo(path).Length : 0,
                Glance
            )
        )
        {
            if (file.Manager is not { } name)
            {
                unreadable.Add(file);
                continue;
            }

            var known = managers
                .Find(manager => Names.Match(manager.Code, name) || Names.Match(manager.Manager.Name, name))
                .Code;
            if (known is null)
            {
                var manager = new ManagerRegistered(name, Grade.A);
                if (
                    JournalEntryRules.Fault(new Journal(), new JournalCommand(name, manager, name), default) is
                    { } fault
                )
                {
                    unreadable.Add(
                        file with
                        {
                            Sent = file.Sent with { Fault = new Finding(Severity.Error, "wrong-manager", fault) },
                        }
                    );
                    continue;
                }

                managers.Add((name, manager));
                if (named.Contains(true))
                    call.Report(
                        file.Path,
                        [
                            new Finding(
                                Severity.Warning,
                                "not-in-register",
                                $"{name} is not in the register, and is taken to be grade A."
                            ),
                        ]
                    );
            }

            files.Add(file with { Manager = known ?? name });
        }

        return new InputFiles(
            managers,
            InRounds(inOrder ? [.. files.Select(file => (file, file.Quarter))] : Sorted(files)),
            unreadable
        );

        LocalFile Glance(string path)
        {
            call.Progress($"Reading {path}");
            return LocalFile.Glance(path, password, blobs);
        }
    }

    private static List<string> FilesIn(string folder, CommandContext call)
    {
        var everywhere = new EnumerationOptions { RecurseSubdirectories = true, IgnoreInaccessible = false };
        var files = Directory
            .EnumerateFiles(folder, "*", everywhere)
            .Where(path =>
                !path.EndsWith(ChecksumFile.Extension, StringComparison.OrdinalIgnoreCase)
                && Path.GetFileName(path) is not ['~', '$', ..]
            )
            .Order(StringComparer.Ordinal)
            .ToLookup(path => Extensions.Contains(Path.GetExtension(path), Names.Comparer));
        foreach (var other in files[false])
            call.Report(
                other,
                [
                    new Finding(
                        Severity.Warning,
                        "file-not-read",
                        $"It is passed over, as its name ends in none of {string.Join(" ", Extensions)}."
                    ),
                ]
            );

        return files.Contains(true)
            ? [.. files[true]]
            : throw new RefusedException($"There is no file to read in {folder}.");
    }

    private static List<(LocalFile File, Quarter? Quarter)> Sorted(List<LocalFile> files)
    {
        var sorted = files
            .OrderBy(file => file.Quarter ?? EndOfTime)
            .ThenBy(file => Path.GetFileNameWithoutExtension(file.Path), StringComparer.Ordinal)
            .Index()
            .ToList();

        // A file that ends before its manager's take-on file can only correct it, so it goes directly after it.
        var later = sorted
            .GroupBy(file => file.Item.Manager, file => file.Item)
            .SelectMany(own => own.Skip(1))
            .ToList();
        var takenOnLater = ParallelRunner
            .Do(later, file => file.Sent.Length, file => IsTakeOn(file) ? file.Manager : null)
            .ToHashSet();
        var takeOns = sorted
            .Where(file => takenOnLater.Contains(file.Item.Manager) && IsTakeOn(file.Item))
            .DistinctBy(file => file.Item.Manager)
            .ToDictionary(file => file.Item.Manager!);
        return
        [
            .. from file in sorted
            let place = takeOns.TryGetValue(file.Item.Manager!, out var takeOn) && file.Index < takeOn.Index
                ? takeOn
                : file
            orderby place.Index, place.Index != file.Index
            select (file.Item, place.Item.Quarter),
        ];
    }

    private static bool IsTakeOn(LocalFile file) => file.Months.Value.Count >= TakeOnMonths;

    private static List<QuarterFiles> InRounds(List<(LocalFile File, Quarter? Quarter)> files)
    {
        var rounds = new List<QuarterFiles>();
        foreach (var (file, quarter) in files)
        {
            if (rounds.Count == 0 || quarter > rounds[^1].Quarter)
                rounds.Add(new QuarterFiles(quarter ?? default, []));
            rounds[^1].Files.Add(file);
        }

        // A file may run past the quarter in its name.
        return [.. rounds, new QuarterFiles(EndOfTime, [])];
    }
}
