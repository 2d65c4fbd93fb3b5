//! The ways in which a timetable can be wrong.

/// A rule of the language that a timetable breaks. Trains and track are given by name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Violation {
    #[error("it does not have one value per parameter, one journey per train and each event once")]
    Malformed,
    #[error("its parameter values lie outside the domain")]
    OutsideDomain,
    #[error("train {0} does not follow a route of its connection")]
    Route(String),
    #[error("the events of train {0} are not those of its route, in their order")]
    Events(String),
    #[error("train {0} comes to rest where no signal acts on it")]
    Rest(String),
    /// Steps count from 1.
    #[error("step {step} of train {train} takes the wrong time")]
    Duration { train: String, step: usize },
    #[error("an event of train {0} comes before time 0 or before the event listed ahead of it")]
    Order(String),
    #[error("train {train} takes {resource} while train {holder} holds it")]
    Collision { train: String, holder: String, resource: String },
    #[error("train {train} takes {resource} within the buffer behind train {holder}")]
    Buffer { train: String, holder: String, resource: String },
    #[error("train {train} holds {resource} while it is closed")]
    Closure { train: String, resource: String },
    #[error("train {0} does not make its original's journey, later by exactly its shift")]
    Copy(String),
    #[error("a visit of train {0} that a constraint or the objective requires does not happen")]
    Visit(String),
    /// Constraints count from 1.
    #[error("constraint number {0} is not met")]
    Constraint(usize),
}
