using Mpi.FileReading;
using Mpi.Ingestion.Domain;

namespace Mpi.Cli;

/// <summary>The managers of a folder of submissions, with their grades, and optionally their names and units.</summary>
internal static class RegisterFile
{
    private static readonly Column Manager = new("Manager", ColumnKind.Text, Required: true)
    {
        Aliases = ["Manager Code", "Code"],
    };
    private static readonly Column Quality = new("Data Quality", ColumnKind.Text, Required: true)
    {
        Aliases = ["Grade"],
    };
    private static readonly Column Name = new("Name", ColumnKind.Text) { Aliases = ["Manager Name"] };
    private static readonly Column Unit = new("Unit", ColumnKind.Text);

    public static bool IsOne(string path) => Names.Match(Path.GetFileNameWithoutExtension(path), "register");

    public static List<(string Code, ManagerRegistered Manager)> Read(CommandContext call, string path)
    {
        var managers = new Dictionary<string, ManagerRegistered>(Names.Comparer);
        RecordsFile.Read(call, path, [Manager, Quality, Name, Unit], Take, strict: false);
        return [.. managers.Select(manager => (manager.Key, manager.Value))];

        bool Take(RecordsFile row)
        {
            var code = row.Text(Manager);
            var manager = new ManagerRegistered(
                row.Text(Name) ?? code ?? "",
                row.Word<Grade>(Quality) ?? default,
                row.Word<ReturnUnit>(Unit)
            );
            return code is null
                || managers.TryAdd(code, manager)
                || managers[code] == manager
                || row.Fault<bool>(Manager, $"{code} is listed twice, differently. Delete the wrong row.");
        }
    }
}
