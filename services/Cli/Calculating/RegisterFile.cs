using Mpi.FileReading;

namespace Mpi.Cli;

/// <summary>
/// Reads a file named "register", which lists the managers in a folder of submissions with their grades, and optionally
/// their names and return units.
/// </summary>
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

    public static bool IsRegister(string path) => Names.Match(Path.GetFileNameWithoutExtension(path), "register");

    public static List<(string Code, ManagerRegistered Manager)> Read(CommandContext context, string path)
    {
        var managers = new Dictionary<string, ManagerRegistered>(Names.Comparer);
        RecordCursor.Read(context, path, [Manager, Quality, Name, Unit], AddManager, strict: false);
        return [.. managers.Select(manager => (manager.Key, manager.Value))];

        bool AddManager(RecordCursor row)
        {
            var code = row.Text(Manager);
            var manager = new ManagerRegistered(
                row.Text(Name) ?? code ?? "",
                row.Choice<Grade>(Quality) ?? default,
                row.Choice<ReturnUnit>(Unit)
            );
            return code is null
                || managers.TryAdd(code, manager)
                || managers[code] == manager
                || row.AddError<bool>(Manager, $"{code} is listed twice with different details. Delete the wrong row.");
        }
    }
}
