//! The state that a subsystem keeps for as long as its host lasts.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use super::Host;
use crate::Result;

/// State that all of a host's programs share. It must not keep a `Host`, or neither would be freed.
pub(crate) trait Service: Any + Debug + Send + Sync {
    /// Makes it, when it is first asked for.
    fn start(host: &Host) -> Self
    where
        Self: Sized;

    /// A run, or a call from Rust, is ending. The service may be used again afterwards.
    fn finish(&self, _: &Host) -> Result<()> {
        Ok(())
    }

    /// A line for standard error, once every service has finished.
    fn take_summary(&self) -> Option<String> {
        None
    }
}

#[derive(Debug, Default)]
pub(super) struct Services(Vec<Arc<dyn Service>>);

impl Services {
    fn find<T: Service>(&self) -> Option<Arc<T>> {
        self.0
            .iter()
            .find_map(|service| (Arc::clone(service) as Arc<dyn Any + Send + Sync>).downcast().ok())
    }
}

impl Host {
    /// The host's one `T`. This takes a lock, so code that runs often keeps the handle.
    pub(crate) fn service<T: Service>(&self) -> Arc<T> {
        if let Some(service) = self.machine().services.find() {
            return service;
        }
        // Starting may use the host, so another thread can get there first.
        let started = Arc::new(T::start(self));
        let services = &mut self.machine().services;
        if let Some(service) = services.find() {
            return service;
        }
        services.0.push(started.clone());
        started
    }

    pub(super) fn finish_services(&self) -> Result<()> {
        let count = self.machine().services.0.len();
        // One at a time: a service may use the host, and a call from Rust must not allocate.
        let nth = |index: usize| Arc::clone(&self.machine().services.0[index]);
        for service in (0..count).map(nth) {
            service.finish(self)?;
        }
        for service in (0..count).map(nth) {
            if let Some(summary) = service.take_summary() {
                self.write_error(format!("{summary}\n").as_bytes());
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SourceMap;

    #[derive(Debug)]
    struct Tally;

    impl Service for Tally {
        fn start(_: &Host) -> Self {
            Self
        }

        fn take_summary(&self) -> Option<String> {
            Some("tally".to_owned())
        }
    }

    #[derive(Debug)]
    struct Screen(Arc<Tally>);

    impl Service for Screen {
        fn start(host: &Host) -> Self {
            Self(host.service())
        }

        fn finish(&self, host: &Host) -> Result<()> {
            host.write_error(b"screen\n");
            Ok(())
        }
    }

    #[test]
    fn each_host_has_one_of_each_service() {
        let host = Host::captured();
        let screen = host.service::<Screen>();
        assert!(Arc::ptr_eq(&screen, &host.clone().service()));
        assert!(Arc::ptr_eq(&screen.0, &host.service()));
        assert!(!Arc::ptr_eq(&screen, &Host::captured().service()));
    }

    #[test]
    fn summaries_wait_for_services_that_started_later() {
        static NO_MAP: SourceMap = SourceMap::new(&[], &[]);
        let host = Host::captured();
        host.service::<Screen>();
        host.run(&NO_MAP, |_| Ok(())).unwrap();
        assert_eq!(host.error_output(), b"screen\ntally\n");
    }
}
