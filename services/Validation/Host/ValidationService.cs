using Mpi.Hosting;
using Mpi.Validation.Domain;

namespace Mpi.Validation.Host;

/// <summary>Configures the Validation service, which validates each manager's journal entries in order.</summary>
internal sealed class ValidationService()
    : StageService<ValidationState, IStageEvent, EntryValidated>(Role.Validation, "entry-validated")
{
    public override object MessageFor(object stored) => ((EntryValidated)stored).ToMessage();
}
