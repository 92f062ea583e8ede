/// Why a model cannot be run. The message speaks of the model as "it".
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(crate) String);

#[doc(hidden)]
impl From<rten_gemm::GemmError> for Error {
    fn from(error: rten_gemm::GemmError) -> Self {
        Self(format!("one of its matrix products failed ({error})"))
    }
}

#[doc(hidden)]
impl From<rten_tensor::errors::FromDataError> for Error {
    fn from(error: rten_tensor::errors::FromDataError) -> Self {
        Self(format!("its layers do not fit one another ({error})"))
    }
}
